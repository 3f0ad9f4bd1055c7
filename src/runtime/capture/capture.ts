import { MASKED, type Snapshot, type SnapshotFields } from "../../trace/records.js";
import { append, attempt, describe, each, endsWith, getPrototypeOf } from "../intrinsics.js";
import { hasOwn, includes, isArray, isObject, keys, bag, some, toText } from "../intrinsics.js";
import { dictionary, slice, uncurry, weakTable } from "../intrinsics.js";
import { boxedText, byteLength, dateText, hostValue, maps, patternText } from "./built-ins.js";
import { sets, typedLength } from "./built-ins.js";
import { functionName, ownValue, type Classes } from "./classes.js";
import { isListed, type Secrets } from "./secrets.js";
import { peekStack } from "./stack.js";

/** A `ClassView`, with `show` settled for the threshold in force. */
export interface View {
  show: string[] | undefined;
  hide: string[] | undefined;
  mask: string[] | undefined;
  useToString: boolean | undefined;
}

/** How one site's values are taken. */
export interface CaptureRules {
  mask: string[] | undefined;
  nulls: boolean;
  useToString: boolean | undefined;
  views: Record<string, View | undefined> | undefined;
  /** How much of a string is kept. */
  characters: number;
  /** How many fields or items one object may show. */
  entries: number;
  /** How many one value may show in all. */
  budget: number;
}

export interface Capture {
  /** A bounded, masked copy of `value`. It is masked whole if `name` is that of a secret. */
  take(value: unknown, rules: CaptureRules, name?: string, fields?: string[]): Snapshot;
  /** The same, with the stack of each error that has not been thrown before. */
  takeThrown(error: unknown, rules: CaptureRules): Snapshot;
  /** Remembers the text in `value` as secret. */
  conceal(value: unknown): string;
  typeOf(value: unknown): string;
}

const MAX_DEPTH = 5;
/** How many keys of an object are searched for secrets. */
const MAX_SEARCHED = 50;
const MAX_TEXT = 500;
const MAX_STACK = 4000;
/** Listing an object's keys takes time by their number, so a long list is made only once. */
const MANY_KEYS = 1000;
const ERROR_KEYS = ["name", "message", "stack", "cause", "errors"];

const tagged = ($type: string, value: Snapshot): SnapshotFields => ({ $type, value });

/** A key that could be taken for one of the encoding's own gets one more `$`. */
const isReserved = (key: string): boolean =>
  key[0] === "$" &&
  (key === "$type" || key === "$class" || key === "$more" || isReserved(slice(key, 1)));

export function createCapture(
  secrets: Secrets,
  { namesOf, lookUp }: Classes,
  isProxy: (value: object) => boolean,
): Capture {
  const stackShown = weakTable<boolean>();
  const longKeyLists = weakTable<string[]>();
  /** The objects that are being copied, outermost first. */
  const path: unknown[] = [];
  let rules: CaptureRules;
  let budget = 0;
  let thrown = false;

  function keysOf(target: object): string[] {
    const list = longKeyLists.get(target) ?? keys(target);
    if (list.length > MANY_KEYS) longKeyLists.set(target, list);
    return list;
  }

  function conceal(value: unknown): string {
    const type = typeof value;
    if (type === "number" || type === "bigint") secrets.learn(toText(value));
    else concealText(value, 0);
    return MASKED;
  }

  /** An instance's own strings count, but not all that it leads to: a parser's `token` is one. */
  function concealText(value: unknown, depth: number): void {
    if (typeof value === "string") return secrets.learn(value);
    if (depth > 1 || typeof value !== "object" || !value || isProxy(value)) return;
    const names = namesOf(value);
    if (includes(names, "TypedArray") || (depth && names.length > 1 && !isArray(value))) return;
    const list = keysOf(value);
    for (let at = 0; at < list.length && at < MAX_SEARCHED; at++) {
      if (list[at] !== "type") concealText(ownValue(value, list[at]!), depth + 1);
    }
  }

  const isSecret = (name: string): boolean =>
    secrets.isSecretName(name) || isListed(rules.mask, name);
  const text = (value: unknown): string => secrets.scrub(toText(value), MAX_TEXT);

  function copy(value: unknown, depth: number, fields?: string[]): Snapshot {
    switch (typeof value) {
      case "string":
        return secrets.scrub(value, rules.characters);
      case "boolean":
        return value;
      case "undefined":
        return { $type: "undefined" };
      case "number":
        if (value === 0 && 1 / value < 0) return tagged("number", "-0");
        if (value - value !== 0) return tagged("number", text(value));
        return secrets.count && value > 99999 && text(value) !== "" + value ? MASKED : value;
      case "bigint":
      case "symbol":
        return tagged(typeof value, text(value));
    }
    if (!isObject(value)) return null;
    if (isProxy(value)) return { $type: "proxy" };
    if (typeof value === "function") return tagged("function", functionName(value));
    for (let at = 0; at < depth; at++) if (path[at] === value) return { $type: "circular" };
    if (depth < path.length) path[depth] = value;
    else append(path, value);
    try {
      return copyObject(value, depth, fields);
    } catch {
      return { $type: "unreadable" };
    } finally {
      path[depth] = 0;
    }
  }

  /** The first of `size` items, then a mark that counts the rest. */
  function copyItems(size: number, depth: number, item: (index: number) => Snapshot): Snapshot[] {
    const items: Snapshot[] = [];
    const most = depth < MAX_DEPTH && budget > 0 ? rules.entries : 0;
    while (items.length < size && items.length < most && budget-- > 0) {
      append(items, item(items.length));
    }
    if (items.length < size) append(items, { $more: size - items.length });
    return items;
  }

  function copyProperty(target: object, key: string | number, depth: number): Snapshot {
    const found = describe(target, key);
    if (found && !hasOwn(found, "value")) return { $type: "getter" };
    return copy(found?.value, depth + 1);
  }

  function copyFields(
    into: SnapshotFields,
    target: object,
    list: string[],
    depth: number,
    view?: View,
  ): SnapshotFields {
    // Fields of this level are paid for first, so that one deep field cannot crowd out the rest.
    let count = depth < MAX_DEPTH && budget > 0 ? list.length : 0;
    if (count > rules.entries) count = rules.entries;
    budget -= count;
    for (let at = 0; at < count; at++) {
      const key = list[at]!;
      const found = describe(target, key);
      if (!found) continue;
      const isData = hasOwn(found, "value");
      const value: unknown = isData ? found.value : 0;
      const masked = (isSecret(key) || isListed(view?.mask, key)) && conceal(value);
      if ((view?.hide && includes(view.hide, key)) || (!rules.nulls && value == null)) continue;
      const field = masked || (isData ? copy(value, depth + 1) : { $type: "getter" });
      into[isReserved(key) ? "$" + key : secrets.scrub(key, MAX_TEXT)] = field;
    }
    // A secret that is cut off here may still be passed on under another name.
    for (let at = count; at < list.length && at < MAX_SEARCHED; at++) {
      if (isSecret(list[at]!)) conceal(ownValue(target, list[at]!));
    }
    if (count < list.length) into.$more = list.length - count;
    return into;
  }

  function copyObject(target: object, depth: number, fields?: string[]): Snapshot {
    if (isArray(target)) {
      return copyItems(target.length, depth, (index) => copyProperty(target, index, depth));
    }
    const names = namesOf(target);
    const name = names.length > 1 ? names[0]! : "";
    let view: View | undefined;
    if (rules.views) some(names, (className) => (view = rules.views![className]));
    if (!fields && (view?.useToString ?? rules.useToString)) {
      const own = lookUp(target, "toString");
      if (typeof own === "function" && own !== lookUp({}, "toString")) {
        // What the text holds of the object's secret fields must be known first.
        copyFields(bag(), target, keysOf(target), depth, view);
        return { $type: "text", $class: name, value: text(uncurry(own as () => unknown)(target)) };
      }
    }
    if (name && !fields) {
      if (includes(names, "Error")) return copyError(target, name, depth, view);
      const special = attempt(() => copyBuiltIn(target, names[names.length - 2]!, name, depth));
      if (special) return special;
    }
    const list = fields ?? view?.show ?? keysOf(target);
    const into = bag<SnapshotFields>();
    if (name) into.$class = name;
    return copyFields(into, target, list, depth, view);
  }

  function copyBuiltIn(
    target: object,
    base: string,
    $class: string,
    depth: number,
  ): Snapshot | undefined {
    const sized = ($type: string, size: number, item: (index: number) => Snapshot): Snapshot => ({
      $type,
      $class,
      size,
      value: copyItems(size, depth, item),
    });
    switch (base) {
      case "Map":
      case "Set": {
        const { size, iterate, next } = base === "Map" ? maps : sets;
        const iterator = iterate(target);
        return sized(base, size(target), () => {
          const item = next(iterator).value as unknown[];
          if (base === "Set") return copy(item, depth + 1);
          const masked = typeof item[0] === "string" && isSecret(item[0]) && conceal(item[1]);
          return [copy(item[0], depth + 1), masked || copy(item[1], depth + 1)];
        });
      }
      case "TypedArray":
        return sized(base, typedLength(target), (index) => copyProperty(target, index, depth));
      case "ArrayBuffer":
        return { $type: base, size: byteLength(target) };
      case "Date":
        return tagged(base, dateText(target));
      case "RegExp":
        return tagged(base, text(patternText(target)));
      case "URL": {
        const href = hostValue(target, base, "href");
        conceal(hostValue(target, base, "password"));
        return href ? tagged(base, text(href)) : undefined;
      }
      case "Promise":
        return { $type: base };
      case "String":
        return tagged(base, text(boxedText(target)));
    }
    return undefined;
  }

  function copyError(error: object, className: string, depth: number, view?: View): Snapshot {
    const read = (key: string): string => {
      const value =
        lookUp(error, key) ??
        (className === "DOMException" ? hostValue(error, className, key) : "");
      return isObject(value) ? "" : toText(value ?? "");
    };
    // A name that is only inherited from a base, or is the minified class's, says less than the class.
    const given = read("name");
    const prototype = getPrototypeOf(error) as object;
    const isGiven =
      (hasOwn(error, "name") || hasOwn(prototype, "name")) &&
      given !== lookUp(ownValue(prototype, "constructor"), "name");
    const name = (isGiven && given) || className;
    const message = read("message");
    const into = dictionary<SnapshotFields>({ $type: "Error", name: text(name), message: "" });

    // An HTTP client's error holds its whole request and socket; status and body are what matters.
    const response = lookUp(error, "response");
    const status =
      lookUp(response, "status") ??
      lookUp(response, "statusCode") ??
      (includes(namesOf(response), "Response") &&
        hostValue(response as object, "Response", "status"));
    const list: string[] = [];
    each(view?.show ?? keysOf(error), (key) => {
      const isBulk = (status || lookUp(error, "request")) && isObject(ownValue(error, key));
      if (!includes(ERROR_KEYS, key) && !isBulk) append(list, key);
      // Its headers' secrets may turn up elsewhere.
      else if (key === "config") copy(lookUp(ownValue(error, key), "headers"), depth + 1);
    });
    copyFields(into, error, list, depth, view);
    if (typeof status === "number") {
      into.status = status;
      const body = lookUp(response, "data") ?? lookUp(response, "body");
      const isStream = some(namesOf(body), isStreamClass);
      if (body !== undefined && !isStream) into.body = copy(body, depth + 1);
    }
    each(["cause", "errors"], (key) => {
      // A chain of causes goes deeper than other values do.
      budget += depth < 2 ? 10 : 0;
      if (hasOwn(error, key) && depth < 10) into[key] = copyProperty(error, key, depth);
    });
    into.message = text(message);
    if (thrown && !stackShown.get(error)) {
      stackShown.set(error, true);
      const stack = peekStack(error, name, message);
      if (typeof stack === "string") into.stack = secrets.scrub(stack, MAX_STACK);
    }
    return into;
  }

  function take(value: unknown, given: CaptureRules, name?: string, fields?: string[]): Snapshot {
    rules = given;
    if (name && isSecret(name)) return conceal(value);
    const known = secrets.count;
    budget = rules.budget;
    const snapshot = copy(value, 0, fields);
    if (secrets.count === known) return snapshot;
    // A secret found late in the value may stand earlier in it too, under another name.
    budget = rules.budget;
    return copy(value, 0, fields);
  }

  return {
    take,
    conceal,
    takeThrown(error, given) {
      // The first copy only learns secrets: a stack is given once, so it must be masked by then.
      take(error, given);
      thrown = true;
      try {
        budget = given.budget;
        return copy(error, 0);
      } finally {
        thrown = false;
      }
    },
    typeOf(value) {
      if (typeof value !== "object" || !value) return value === null ? "null" : typeof value;
      const names = isProxy(value) ? ["Proxy"] : namesOf(value);
      return names.length ? names[0]! : "Object";
    },
  };
}

const isStreamClass = (name: string): boolean => endsWith(name, "Stream");
