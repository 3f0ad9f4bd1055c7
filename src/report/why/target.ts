/** Which snapshots count as the value that is followed. */
import { idOf, isCut } from "../../trace/cut-values.js";
import { field } from "../../trace/formats/render.js";
import { UNDEFINED, type Snapshot, type SnapshotFields } from "../../trace/records.js";
import { truncationAt, untruncated } from "../../trace/strings.js";

export interface Target {
  is(value: Snapshot): boolean;
  /** Whether a string has the value as a part, as "NaNpx" has `NaN`. */
  isIn?(text: string): boolean;
}

export const typeOf = (value: Snapshot | undefined): Snapshot | undefined => field(value, "$type");

export const isUndefined = (value: Snapshot | undefined): boolean => typeOf(value) === "undefined";

export function isEqual(a: Snapshot | undefined, b: Snapshot | undefined): boolean {
  if (typeof a === "string" && typeof b === "string") return a === b || agreeWhereKept(a, b);
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  if (Array.isArray(a) !== Array.isArray(b) || typeOf(a) !== typeOf(b)) return false;
  const [left, right] = [a as SnapshotFields, b as SnapshotFields];
  const keys = Object.keys(left);
  return (
    keys.length === Object.keys(right).length && keys.every((key) => isEqual(left[key], right[key]))
  );
}

/** Strings that were cut agree if what is left of them does, and their lengths. */
function agreeWhereKept(a: string, b: string): boolean {
  if (truncationAt(a) < 0 && truncationAt(b) < 0) return false;
  const [left, right] = [untruncated(a), untruncated(b)];
  return (
    left.length === right.length &&
    (left.head.startsWith(right.head) || right.head.startsWith(left.head))
  );
}

/** An object is known by its id, where the trace has ids, and else by its fields. */
export function targetOf(wanted: Snapshot): Target {
  const id = idOf(wanted);
  if (id === undefined) return { is: (value) => isEqual(value, wanted) };
  return {
    is: (value) =>
      idOf(value) === undefined ? !isCut(wanted) && isEqual(value, wanted) : idOf(value) === id,
  };
}

/** A value as it is typed: `NaN`, `-3`, `"-3"`, JSON, or a string or a part of one. */
export function parseTarget(text: string): Target {
  const literal = parseLiteral(text);
  if (typeof literal === "string") return targetOf(literal);
  const wanted = literal === undefined ? text : literal;
  return {
    // A date, a URL or a function is typed as the trace shows its `value`.
    is: (value) =>
      isEqual(value, wanted) ||
      (literal === undefined && typeOf(value) !== undefined && field(value, "value") === text),
    isIn: text === "" ? () => false : mentions(text, typeof literal === "number"),
  };
}

/** The 3 in "1234" or "1.3" is no use of 3. */
export function mentions(part: string, isNumber: boolean): (text: string) => boolean {
  const escaped = part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const whole = new RegExp(`(?<![\\d.${part.startsWith("-") ? "" : "-"}])${escaped}(?!\\.?\\d)`);
  return (text) => text.includes(part) && (!isNumber || whole.test(untruncated(text).head));
}

function parseLiteral(text: string): Snapshot | undefined {
  if (text === "undefined") return UNDEFINED;
  if (/^(NaN|-?Infinity|-0)$/.test(text)) return { $type: "number", value: text };
  if (/^-?\d+n$/.test(text)) return { $type: "bigint", value: text.slice(0, -1) };
  try {
    return JSON.parse(text) as Snapshot;
  } catch {
    return undefined;
  }
}
