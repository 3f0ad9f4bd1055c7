/**
 * A test has three answers. One that depends on a value that is masked, cut off or still to come
 * is `undefined`, and stays so under `!` and `!=`.
 */
import { field, isFields } from "../formats/render.js";
import { contains, each, includes, indexOf, isArray, keys, slice, trim } from "../intrinsics.js";
import { MASKED, type Snapshot } from "../records.js";
import type { Comparison, Path, Test } from "./condition.js";
import { truncationAt } from "../strings.js";
import { isWholeText, OPAQUE_TYPES, type Reading } from "./read-snapshot.js";

export type Answer = boolean | undefined;

/** The duration of something that has not ended. */
export const atLeast = (ms: number): Snapshot => ({ $type: "at least", value: ms });

/** These are compared as the text that they are written with. */
const TEXT_TYPES = ["Date", "URL", "String", "RegExp", "symbol", "text"];

/** What a snapshot is compared as: a primitive, or itself if it is an object or a text in part. */
function unwrap(value: Snapshot): Snapshot | undefined {
  const type = field(value, "$type");
  if (type === "undefined") return undefined;
  const inner = field(value, "value");
  if (typeof inner !== "string") return value;
  if (type === "number" || type === "bigint")
    return isWholeText(inner) && inner !== "…" ? +inner : MASKED;
  return includes(TEXT_TYPES, type) ? inner : value;
}

const isUnknown = (value: Reading): value is undefined =>
  value === undefined || unwrap(value) === MASKED || field(value, "$type") === "getter";

const not = (answer: Answer): Answer => (answer === undefined ? answer : !answer);

/** Ids and amounts often arrive as text. */
const asNumber = (value: Reading): number =>
  typeof value === "number" ? value : typeof value === "string" && trim(value) ? +value : 0 / 0;

function equals(left: Reading, right: Reading, isStrict: boolean): Answer {
  if (left == null || right == null) return isStrict ? left === right : left == right;
  if (typeof left === "string" && !isWholeText(left)) return undefined;
  if (typeof right === "string" && !isWholeText(right)) return undefined;
  if (typeof left === "object" && typeof right === "object") return undefined;
  if (typeof left === typeof right) return left === right || (left !== left && right !== right);
  return !isStrict && asNumber(left) === asNumber(right);
}

function isLess(left: Reading, right: Reading, orEqual: boolean): Answer {
  if (typeof left === "string" && !isWholeText(left)) return undefined;
  if (typeof right === "string" && !isWholeText(right)) return undefined;
  if (typeof left === "string" && typeof right === "string")
    return orEqual ? left <= right : left < right;
  return orEqual ? asNumber(left) <= asNumber(right) : asNumber(left) < asNumber(right);
}

/** Neither a mask nor the mark of a cut is part of the text. */
function textContains(text: string, part: string): Answer {
  const shown = truncationAt(text) < 0 ? text : slice(text, 0, truncationAt(text));
  for (let from = 0, to = 0; to >= 0; from = to + MASKED.length) {
    to = indexOf(shown, MASKED, from);
    if (contains(slice(shown, from, to < 0 ? shown.length : to), part)) return true;
  }
  return isWholeText(text) ? false : undefined;
}

/** An error's stack is left out: it would match the name of every caller. */
function holds(given: Snapshot, part: Reading): Answer {
  if (isUnknown(given)) return undefined;
  const value = unwrap(given);
  if (typeof value === "string" && typeof part !== "object" && part !== undefined)
    return textContains(value, "" + part);
  if (typeof value !== "object" || !value) return equals(value, part, false);
  const type = field(value, "$type");
  if (includes(OPAQUE_TYPES, type)) return undefined;
  let answer: Answer = false;
  each(keys(value), (key) => {
    if (answer || key === "$type" || key === "$class") return;
    if (key === (type === "Error" ? "stack" : type && "size")) return;
    const item = isArray(value) ? value[+key]! : value[key]!;
    const found = key === "$more" ? undefined : holds(item, part);
    if (found !== false) answer = found;
  });
  return answer;
}

const boundOf = (value: Snapshot): Reading =>
  isFields(value) && field(value, "$type") === "at least" ? value.value : undefined;

function compare(op: Comparison, left: Reading, right: Reading): Answer {
  if (isUnknown(left) || isUnknown(right)) return undefined;
  if (op === ">" || op === ">=") return compare(op === ">" ? "<" : "<=", right, left);
  const a = unwrap(left);
  const b = unwrap(right);
  if (boundOf(left) !== undefined || boundOf(right) !== undefined) {
    // Time only grows, so only "longer than" can be settled early.
    return ((op === "<" || op === "<=") && isLess(a, boundOf(right), op === "<=")) || undefined;
  }
  if (op === "<" || op === "<=") return isLess(a, b, op === "<=");
  if (op === "~") return typeof b === "string" && !isWholeText(b) ? undefined : holds(left, b);
  const same = equals(a, b, op.length === 3);
  return op[0] === "!" ? not(same) : same;
}

function valueOf(test: Test, read: (path: Path) => Reading): Reading {
  switch (test.op) {
    case "literal":
      return test.value;
    case "path":
      return read(test);
    case "!":
      return not(evaluate(test.operand, read));
    case "&&":
    case "||": {
      const decisive = test.op === "||";
      let answer: Answer = !decisive;
      for (let at = 0; at < test.operands.length && answer !== decisive; at++) {
        const found = evaluate(test.operands[at]!, read);
        if (found !== !decisive) answer = found;
      }
      return answer;
    }
    default:
      return compare(test.op, valueOf(test.left, read), valueOf(test.right, read));
  }
}

/** A value alone holds if it is truthy. */
export function evaluate(test: Test, read: (path: Path) => Reading): Answer {
  const value = valueOf(test, read);
  return isUnknown(value) || boundOf(value) !== undefined ? undefined : !!unwrap(value);
}
