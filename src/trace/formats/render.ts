import { codeAt, hasOwn, includes, isArray, keys, quote, slice, stringify } from "../intrinsics.js";
import {
  isReserved,
  MASKED,
  type Snapshot,
  type SnapshotFields,
  type ValueStyle,
} from "../records.js";
import { cutPoint } from "../strings.js";

const MAX_DEPTH = 7;
/** The fields of an error that are not listed between its braces. */
const ERROR_PARTS = ["name", "message", "stack", "cause"];

export const isFields = (value: Snapshot | undefined): value is SnapshotFields =>
  typeof value === "object" && value !== null && !isArray(value);

export const field = (value: Snapshot | undefined, key: string): Snapshot | undefined =>
  isFields(value) && hasOwn(value, key) ? value[key] : undefined;

/** A stored trace may have been edited, so these two take nothing on trust. */
function textAt(value: SnapshotFields, key: string): string {
  const found = field(value, key);
  return found === undefined || typeof found === "object" ? "" : "" + found;
}

function itemsOf(collection: SnapshotFields): Snapshot[] {
  const found = field(collection, "value");
  return isArray(found) ? found : [];
}

/** Spells out whatever a terminal would act on: controls, line separators, changes of direction. */
export function plainText(text: string): string {
  let plain = "";
  let from = 0;
  for (let at = 0; at < text.length; at++) {
    const code = codeAt(text, at);
    if (code > 31 && code < 127) continue;
    if (code < 160 || (code > 0x2027 && code < 0x202f) || (code > 0x2065 && code < 0x206a)) {
      let escape = "\\u";
      for (let shift = 12; shift >= 0; shift -= 4)
        escape += "0123456789abcdef"[(code >> shift) & 15];
      plain += slice(text, from, at) + (code === 10 ? "\\n" : escape);
      from = at + 1;
    }
  }
  return from ? plain + slice(text, from) : text;
}

const NO_ITEMS: never[] = [];

/** `JSON.stringify`, but blind to a `toJSON` on `Object.prototype`. `indent` starts with a newline. */
export function toJson(value: Snapshot, indent = ""): string {
  if (typeof value === "string") return quote(value);
  if (typeof value !== "object" || !value) return "" + value;
  if (!("toJSON" in NO_ITEMS)) return stringify(value, null, indent && 2);
  const inner = indent && indent + "  ";
  const names = isArray(value) ? undefined : keys(value);
  const { length } = names ?? (value as Snapshot[]);
  let text = "";
  for (let at = 0; at < length; at++) {
    text += at ? "," + inner : inner;
    if (names) text += quote(names[at]!) + (indent ? ": " : ":");
    text += toJson((value as SnapshotFields)[names ? names[at]! : at]!, inner);
  }
  if (length) text += indent;
  return names ? "{" + text + "}" : "[" + text + "]";
}

/** 4812 as "4,812". */
export const grouped = (count: number): string =>
  count < 1000
    ? "" + count
    : grouped((count - (count % 1000)) / 1000) + "," + slice("" + count, -3);

export const counted = (count: number, noun: string): string =>
  grouped(count) + " " + noun + (count === 1 ? "" : "s");

const cut = (text: string, width: number): string =>
  text.length > width ? slice(text, 0, cutPoint(text, width)) + "…" : text;

const joined = (text: string, more: string): string => (text ? text + ", " + more : more);

/** Writes a snapshot down to a depth, and stops going deeper once `width` is used up. */
function asSource(value: Snapshot, depth: number, width: number): string {
  if (typeof value === "string") {
    if (value === MASKED) return value;
    return quote(cut(value, width));
  }
  if (typeof value !== "object" || !value) return "" + value;
  if (isArray(value)) return "[" + items(value, depth, width, asSource) + "]";
  const type = textAt(value, "$type");
  const name = textAt(value, "$class");
  if (!type) return name + "{" + fields(value, depth, width) + "}";
  const text = textAt(value, "value");
  switch (type) {
    case "cut":
      return cutText(value, depth, width);
    case "Error":
      return errorText(value, depth, width);
    case "undefined":
      return type;
    case "number":
    case "symbol":
    case "RegExp":
    case "text":
      return cut(text, width);
    case "bigint":
      return text + "n";
    case "function":
      return text ? "ƒ " + text : "ƒ";
    case "Map":
      return name + "{" + items(itemsOf(value), depth, width, entry) + "}";
    case "Set":
      return name + "{" + items(itemsOf(value), depth, width, asSource) + "}";
    case "TypedArray":
      return name + asSource(itemsOf(value), depth, width);
  }
  const key = hasOwn(value, "value") ? "value" : "size";
  return hasOwn(value, key) ? type + "(" + textAt(value, key) + ")" : "<" + type + ">";
}

function cutText(value: SnapshotFields, depth: number, width: number): string {
  const $class = textAt(value, "$class");
  const later = field(value, "atThrow");
  return (
    ($class === "Object" ? "" : $class) +
    "#" +
    textAt(value, "$id") +
    ($class === "Array" ? "[…]" : "{…}") +
    (later === undefined ? "" : " (at the throw: " + asSource(later, depth, width) + ")")
  );
}

const entry = (pair: Snapshot, depth: number, width: number): string =>
  isArray(pair) && pair.length === 2
    ? asSource(pair[0]!, depth, width) + " => " + asSource(pair[1]!, depth, width)
    : asSource(pair, depth, width);

function items(list: Snapshot[], depth: number, width: number, write: typeof asSource): string {
  let { length } = list;
  const last = length ? list[length - 1] : 0;
  const more = isFields(last) && keys(last).length === 1 && field(last, "$more");
  const size = typeof more === "number" && more > 0 ? --length + more : length;
  let text = "";
  let at = 0;
  // A row of `{…}` says less than their number.
  const least = length && isFields(list[0]) && !field(list[0], "$type") ? 1 : 0;
  while (depth > least && at < length && text.length < width) {
    text = joined(text, write(list[at++]!, depth - 1, width));
  }
  if (at === size) return text;
  return at ? text + ", … " + grouped(size - at) + " more" : counted(size, "item");
}

function fields(value: SnapshotFields, depth: number, width: number, isError?: boolean): string {
  let text = "";
  const names = keys(value);
  for (let at = 0; at < names.length; at++) {
    const key = names[at]!;
    if (key === "$class" || key === "$type" || (isError && includes(ERROR_PARTS, key))) continue;
    if (key === "$more" || depth < 1 || text.length > width - key.length - 5)
      return joined(text, "…");
    text = joined(
      text,
      (isReserved(key) ? slice(key, 1) : key) + ": " + asSource(value[key]!, depth - 1, width),
    );
  }
  return text;
}

export function errorTitle(error: SnapshotFields): string {
  const message = textAt(error, "message");
  return textAt(error, "name") + (message && ": " + message);
}

function errorText(error: SnapshotFields, depth: number, width: number): string {
  const details = depth > 0 && fields(error, depth, width, true);
  const cause = field(error, "cause");
  return (
    errorTitle(error) +
    (details ? " {" + details + "}" : "") +
    (cause === undefined ? "" : " ← " + asSource(cause, depth, width))
  );
}

/**
 * A snapshot as text. In the `source` style it is one line, and inner levels give way to
 * summaries such as `[2 items]` until it fits in about `width` characters.
 */
export function renderSnapshot(value: Snapshot, style?: ValueStyle, width = 80): string {
  if (typeof value === "number" || typeof value === "boolean") return "" + value;
  if (style === "json") return plainText(toJson(value));
  if (style === "pretty") return indented(toJson(value, "\n"));
  const whole = asSource(value, MAX_DEPTH, width);
  if (whole.length <= width || typeof value !== "object") return plainText(whole);
  let text = asSource(value, 1, width);
  for (let depth = 2; depth < MAX_DEPTH && text.length < width; depth++) {
    const deeper = asSource(value, depth, width);
    if (deeper.length > width) break;
    text = deeper;
  }
  return plainText(text);
}

/** JSON's own newlines stay, and all else that is not text is spelled out. */
function indented(json: string): string {
  let text = "";
  let from = 0;
  for (let at = 0; at < json.length; at++) {
    if (json[at] !== "\n") continue;
    text += plainText(slice(json, from, at)) + "\n";
    from = at + 1;
  }
  return text + plainText(slice(json, from));
}
