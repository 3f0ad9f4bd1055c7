/**
 * Only `util.inspect` can see into a promise or a proxy. It shows each primitive to `stylize`, and
 * each object to its check for cycles, which is told that the object is one, so that nothing of it
 * is read. Of a proxy it shows the target and the handler.
 */
import type { InspectOptions } from "node:util";
import {
  append,
  attempt,
  contains,
  define,
  dictionary,
  includes,
  indexOf,
  isObject,
  native,
  parseJson,
  realm,
  repeat,
  slice,
  startsWith,
  symbols,
} from "../../trace/intrinsics.js";
import { truncationMark } from "../../trace/strings.js";
import { LONG_TEXT, type Allowance } from "../allowance.js";
import type { ProxyParts } from "./host.js";

export type Inspect = (value: unknown, options: InspectOptions) => string;

/** More than any snapshot keeps. */
const MAX_READ = 10_000;
const MAX_NESTING = 8;
const PART = "*";
const OMITTED = PART + "... ";

const NativeProxy = native("Proxy") as unknown as ProxyConstructor | undefined;

/** Undoes the quoting of a string by `inspect`. */
function unquote(text: string): string {
  let json = "";
  for (let at = 1; at < text.length - 1; at++) {
    const escaped = text[at] === "\\" && text[++at];
    if (!escaped) json += text[at] === '"' ? '\\"' : text[at];
    else json += escaped === "x" ? "\\u00" : escaped === "'" ? escaped : "\\" + escaped;
  }
  return parseJson('"' + json + '"') as string;
}

function primitive(text: string, kind: string): unknown {
  if (kind === "string") return unquote(text);
  if (kind === "number") return +text;
  if (kind === "bigint") return realm.BigInt(slice(text, 0, -1));
  if (kind === "symbol") return symbols(slice(text, 7, -1));
  return kind === "undefined" ? undefined : attempt(() => parseJson(text));
}

interface Inspection {
  /** The values inside, in order. */
  parts: unknown[];
  /** Words such as `<pending>`. */
  marks: string[];
  /** What `inspect` wrote, with a `PART` for each of `parts`. */
  outline: string;
}

function look(inspect: Inspect, container: object, maxStringLength = 0): Inspection {
  const parts: unknown[] = [];
  const marks: string[] = [];
  let isInside = false;

  function take(value: unknown): boolean {
    if (value !== container) append(parts, value);
    return value !== container;
  }

  function stylize(this: { seen: unknown[] }, text: string, kind: string): string {
    if (!isInside) {
      isInside = true;
      define(this.seen, "includes", { value: take });
      return "";
    }
    if (kind !== "special") take(primitive(text, kind));
    else if (!startsWith(text, "[Circular")) {
      append(marks, text);
      return "";
    }
    return PART;
  }

  // The null comes first, and hands `stylize` the state of this inspection.
  const options = { stylize, customInspect: false, showProxy: true, showHidden: false };
  const plain = { colors: false, getters: false, numericSeparator: false, compact: true };
  const limits = { depth: MAX_NESTING, maxArrayLength: 2, maxStringLength };
  const outline = inspect([null, container], dictionary<InspectOptions>(options, plain, limits));
  return { parts, marks, outline };
}

/**
 * The outermost of the proxies in an outline. The others are made anew, alike in all but identity.
 * Gives nothing if one is revoked, or has a proxy for a handler.
 */
function proxyParts({ parts, outline }: Inspection): ProxyParts | undefined {
  let count = 0;
  for (let at = 0; (at = indexOf(outline, "Proxy [", at) + 1); count++)
    if (at > indexOf(outline, PART)) return undefined;
  let target = parts[0];
  for (let at = 1; at <= count; at++) {
    const handler = parts[at];
    if (!isObject(target) || !isObject(handler)) return undefined;
    if (at === count) return { target, handler };
    target = new NativeProxy!(target, handler);
  }
  return undefined;
}

/** Tries it on a proxy of its own first, since it rests on what Node does not document. */
export function createProxyPeek(inspect: Inspect): (proxy: object) => ProxyParts | undefined {
  const peek = (proxy: object): ProxyParts | undefined =>
    attempt(() => proxyParts(look(inspect, proxy)));
  let works: boolean | undefined;
  return (proxy) => {
    if (works === undefined) {
      const target = dictionary();
      works = !!attempt(() => peek(new NativeProxy!(target, dictionary()))?.target === target);
    }
    return works ? peek(proxy) : undefined;
  };
}

/** A promise's value or reason, and the words that tell its state. */
export function peekValue(
  inspect: Inspect,
  promise: object,
  afford: Allowance,
): { value: unknown; marks: string[] } {
  const found = look(inspect, promise);
  const { parts, marks, outline } = found;
  let value = parts.length ? parts[0] : undefined;
  const start = indexOf(outline, PART);
  const head = start < 0 ? outline : slice(outline, 0, start);
  if (contains(head, "Proxy [") || includes(marks, "<Revoked Proxy>")) {
    const proxy = proxyParts(found);
    value = new NativeProxy!(proxy?.target ?? dictionary(), proxy?.handler ?? dictionary());
  } else if (typeof value === "string" && startsWith(outline, OMITTED, start)) {
    const from = start + OMITTED.length;
    const length = +slice(outline, from, indexOf(outline, " ", from));
    const read = (): string => look(inspect, promise, MAX_READ).parts[0] as string;
    const text = length > LONG_TEXT ? afford(read) : read();
    // Blanks stand for the rest, so that a snapshot counts it.
    value = text ? text + repeat(" ", length - text.length) : truncationMark(length);
  }
  return { value, marks };
}
