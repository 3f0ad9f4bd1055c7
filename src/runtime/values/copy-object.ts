/** Chooses how an object is shown: by a library's reader, as a built-in, or by its fields. */
import { attempt, bag, find, includes, isArray, keys, uncurry } from "../../trace/intrinsics.js";
import type { Snapshot, SnapshotFields } from "../../trace/records.js";
import { functionName, ownValue } from "./classes.js";
import { tagged, type Copier, type View } from "./copier.js";
import { builtInOf, copyBuiltIn } from "./copy-built-in.js";
import { copyError } from "./copy-error.js";
import type { StandIn } from "./reader.js";

const MAX_HEADERS = 100;

export function copyObject(
  copier: Copier,
  target: object,
  depth: number,
  fields?: string[],
): Snapshot {
  const { isProxy, namesOf, keysOf, readState, readBrief, copyArray, copyFields } = copier;
  const names = namesOf(target);
  const isOpaque = names.length === 0 && isProxy(target);
  if (!isOpaque && isArray(target)) return copyArray(target, depth);
  const held = readState(target, names) ?? (isOpaque ? readBrief(target, names) : undefined);
  if (held) return copyStandIn(copier, held, depth, fields);
  if (isOpaque) return { $type: "proxy" };
  if (typeof target === "function")
    return copier.isSearching ? null : tagged("function", functionName(target));
  const { views } = copier.rules();
  const view = views && viewOf(views, names);
  const special = !fields && copySpecial(copier, target, names, depth, view);
  if (special) return special;
  const into = bag<SnapshotFields>();
  if (names.length > 1) into.$class = names[0]!;
  return copyFields(into, target, fields ?? view?.show ?? keysOf(target), depth, view);
}

function copyStandIn(copier: Copier, standIn: StandIn, depth: number, fields?: string[]): Snapshot {
  const { namesOf, isSecret, redact, copy, copyFields } = copier;
  const { name, contents, headers, unshown } = standIn;
  if (!name) return copyObject(copier, contents, depth, fields);
  const count = namesOf(headers).length && isArray(headers) ? headers.length : 0;
  for (let at = 0; at < count && at < 2 * MAX_HEADERS; at += 2) {
    const header = ownValue(headers as object, at);
    const value = ownValue(headers as object, at + 1);
    if (typeof header === "string" && isSecret(header, value)) redact(value);
  }
  const { budget } = copier;
  copy(unshown, depth + 1);
  copier.budget = budget;
  const into = bag<SnapshotFields>();
  into.$class = name;
  copyFields(into, contents, fields ?? keys(contents), depth);
  if (standIn.isPartial) into.$more = true;
  return into;
}

function viewOf(
  views: Record<string, View | undefined>,
  names: readonly string[],
): View | undefined {
  const name = find(names, (name) => views[name]);
  return name === undefined ? undefined : views[name];
}

function copySpecial(
  copier: Copier,
  target: object,
  names: readonly string[],
  depth: number,
  view?: View,
): Snapshot | undefined {
  const { lookUp, keysOf, readBrief, copyFields, text } = copier;
  const name = names.length > 1 ? names[0]! : "";
  const usesText = !copier.isSearching && (view?.useToString ?? copier.rules().useToString);
  const own = usesText && lookUp(target, "toString");
  if (typeof own === "function" && own !== lookUp({}, "toString")) {
    // What the text holds of the object's secret fields must be known first.
    copyFields(bag(), target, keysOf(target), depth, view);
    return tagged("text", text(uncurry(own as () => unknown)(target)));
  }
  if (includes(names, "Error")) return copyError(copier, target, name, depth, view);
  const brief = !view && readBrief(target, names);
  if (brief) return copyStandIn(copier, brief, depth);
  const base = builtInOf(names);
  if (!base) return undefined;
  if (copier.isSearching && (base === "RegExp" || base === "Date")) return undefined;
  return attempt(() => copyBuiltIn(copier, target, base, name, depth));
}
