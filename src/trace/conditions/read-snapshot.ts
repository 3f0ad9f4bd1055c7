/** Follows a path into a snapshot. `undefined` stands for a value that is not known. */
import { field, isFields } from "../formats/render.js";
import { contains, hasOwn, includes, isArray, keys } from "../intrinsics.js";
import { isReserved, MASKED, UNDEFINED, type Snapshot } from "../records.js";
import { truncationAt } from "../strings.js";

export type Reading = Snapshot | undefined;

/** These stand for an object whose fields were not copied. */
export const OPAQUE_TYPES = ["cut", "proxy", "circular", "unreadable", "text"];

export const isWholeText = (text: string): boolean =>
  !contains(text, MASKED) && truncationAt(text) < 0;

/** How many items a list's last entry stands for, if it is the mark of a truncated one. */
function itemsCut(list: Snapshot[]): number {
  const last = list.length ? list[list.length - 1] : undefined;
  const count = field(last, "$more");
  // An object with no field of its own left is written like the mark, and is as little known.
  return typeof count === "number" && isFields(last) && keys(last).length === 1 ? count : 0;
}

function readItem(list: Snapshot[], key: string): Reading {
  const cut = itemsCut(list);
  const shown = cut ? list.length - 1 : list.length;
  if (key === "length") return shown + cut;
  if (+key >= shown && +key < shown + cut) return undefined;
  return hasOwn(list, key) && +key < shown ? list[+key] : UNDEFINED;
}

function readKey(value: Snapshot, key: string): Reading {
  if (typeof value === "string") {
    if (!isWholeText(value)) return undefined;
    return key === "length" ? value.length : +key < value.length ? value[+key] : UNDEFINED;
  }
  if (isArray(value)) return readItem(value, key);
  if (!isFields(value)) return UNDEFINED;
  const own = field(value, isReserved(key) ? "$" + key : key);
  if (own !== undefined) return own;
  const type = field(value, "$type");
  if (type === "TypedArray") return key === "length" ? value.size : readKey(value.value!, key);
  const isPartial = hasOwn(value, "$more") || type === "getter" || includes(OPAQUE_TYPES, type);
  return isPartial ? undefined : UNDEFINED;
}

/** A field of `null` or `undefined` is `undefined`, as with `?.`. */
export function readSnapshot(value: Reading, path: readonly string[], from = 0): Reading {
  for (let at = from; at < path.length && value !== undefined; at++)
    value = readKey(value, path[at]!);
  return value;
}
