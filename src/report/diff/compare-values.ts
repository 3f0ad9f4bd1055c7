import { isCut } from "../../trace/cut-values.js";
import { field, isFields } from "../../trace/formats/render.js";
import type { Snapshot } from "../../trace/records.js";
import { truncationAt, untruncated } from "../../trace/strings.js";

/** A value without what differs between any two runs: errors' stacks, objects' ids and the ignored fields. */
export function normalize(
  value: Snapshot | undefined,
  ignored: ReadonlySet<string>,
): Snapshot | undefined {
  if (Array.isArray(value)) return value.map((item) => normalize(item, ignored)!);
  if (isCut(value)) return { $type: "cut", $class: value.$class };
  if (!isFields(value)) return value;
  const isKept = (key: string): boolean =>
    !ignored.has(key) &&
    !(key === "stack" && "message" in value && (value.$type ?? "Error") === "Error");
  const keys = Object.keys(value).filter(isKept).sort();
  return Object.fromEntries(keys.map((key) => [key, normalize(value[key], ignored)!]));
}

/** A cut keeps at least so much of a string. */
const TEXT_HEAD = 16;
const PRIMITIVE_TYPES: unknown[] = ["undefined", "number", "bigint", "symbol", "function"];

/** How much of a value was left out: 0 for nothing, -1 for an object's fields, or where a string ends. */
export function cutMark(value: Snapshot | undefined): number {
  if (typeof value === "string") return truncationAt(value) + 1;
  if (field(value, "$more") === true) return -1;
  // A rest parameter's items are cut one by one.
  return -Number(Array.isArray(value) ? value.some(isCut) : isCut(value));
}

/** What is known of a value however it is cut. */
export function outline(value: Snapshot | undefined): Snapshot {
  if (typeof value === "string") {
    return `${value.slice(0, TEXT_HEAD)} ${untruncated(value).length}`;
  }
  const isObject = typeof value === "object" && value !== null;
  return isObject && !PRIMITIVE_TYPES.includes(field(value, "$type")) ? {} : (value ?? null);
}

/** Whether two values differ only in that more of one was recorded. */
export const differOnlyInCut = (a: Snapshot | undefined, b: Snapshot | undefined): boolean =>
  cutMark(a) !== cutMark(b) && JSON.stringify(outline(a)) === JSON.stringify(outline(b));

export interface ValueChange {
  path: string;
  a: Snapshot | undefined;
  b: Snapshot | undefined;
}

/** The first place in two normalized values where they differ. A line may be too short to show it. */
export function firstChange(
  a: Snapshot | undefined,
  b: Snapshot | undefined,
  path: string,
): ValueChange | undefined {
  if (JSON.stringify(a) === JSON.stringify(b)) return undefined;
  if (Array.isArray(a) && Array.isArray(b)) {
    for (let at = 0; ; at++) {
      const change = firstChange(a[at], b[at], `${path}[${at}]`);
      if (change) return change;
    }
  }
  const hasFields = isFields(a) && isFields(b) && a.$type === b.$type && a.$class === b.$class;
  if (hasFields && (a.$type ?? "Error") === "Error") {
    for (const key of Object.keys({ ...a, ...b })) {
      const change = firstChange(a[key], b[key], `${path}.${key}`);
      if (change) return change;
    }
  }
  return { path, a, b };
}
