/**
 * The built-ins that the runtime uses, taken once, before the program can replace them.
 *
 * The runtime lies in the scope of a file that may declare any name, so no other file of it names
 * a global. Nor does any call a method of an array or string, iterate, or run a regular expression
 * (which would change `RegExp.$1`).
 */
type Global = typeof globalThis;

/** Gives what `action` returns, or nothing if it throws. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const objects = {}.constructor as ObjectConstructor;
export const { assign, create, getPrototypeOf, setPrototypeOf, keys } = objects;
export const { getOwnPropertyDescriptor: describe } = objects;
const { defineProperty, getOwnPropertySymbols } = objects;

/** An object that inherits nothing, so that nothing on `Object.prototype` is read or set. */
export const dictionary = <T extends object>(...parts: (Partial<T> | undefined)[]): T => {
  const merged = create(null) as T;
  for (let index = 0; index < parts.length; index++) assign(merged, parts[index]);
  return merged;
};

export const define = (target: object, key: PropertyKey, how: PropertyDescriptor): unknown =>
  defineProperty(target, key, dictionary({ configurable: true }, how));

declare const $logweaveRealm: Global;

function findRealm(): Global {
  const named = (read: () => unknown): Global | undefined =>
    attempt(() => ((read() as Global).globalThis === read() ? (read() as Global) : undefined));
  const found = named(() => globalThis) ?? named(() => self) ?? named(() => global);
  if (found) return found;
  // Every name for it is shadowed, but the global object inherits from `Object.prototype`.
  const shared = objects.prototype as { $logweaveRealm?: Global };
  const inherited = attempt(() => {
    define(shared, "$logweaveRealm", {
      get(): unknown {
        return this;
      },
    });
    return $logweaveRealm;
  });
  delete shared.$logweaveRealm;
  return inherited ?? dictionary();
}

export const realm = findRealm();

const { bind, call, toString: sourceText } = attempt;

/** Turns a method into a function that takes its receiver first. */
export const uncurry = bind.bind(call as never) as unknown as <
  Self,
  Args extends unknown[],
  Result,
>(
  method: ((this: Self, ...args: Args) => Result) | undefined,
) => (self: Self, ...args: Args) => Result;

/** Ties a method to one receiver. Unlike a call through `uncurry`, the engine can inline this. */
export const bound = uncurry<unknown, [unknown], unknown>(bind as never) as <Method>(
  method: Method,
  self: unknown,
) => Method;

export const sourceOf = uncurry<unknown, [], string>(sourceText);
export const hasOwn = uncurry<object, [PropertyKey], boolean>(objects.prototype.hasOwnProperty);
export const { isArray } = [].constructor as ArrayConstructor;
export const symbols = getOwnPropertySymbols(getPrototypeOf([]))[0]!
  .constructor as SymbolConstructor;
export const toText = "".constructor as StringConstructor;

export const slice = uncurry<string, [number, number?], string>("".slice);
export const indexOf = uncurry<string, [string, number?], number>("".indexOf);
export const lastIndexOf = uncurry<string, [string], number>("".lastIndexOf);
export const startsWith = uncurry<string, [string, number?], boolean>("".startsWith);
export const endsWith = uncurry<string, [string], boolean>("".endsWith);
export const codeAt = uncurry<string, [number], number>("".charCodeAt);
export const lowerCase = uncurry<string, [], string>("".toLowerCase);
export const upperCase = uncurry<string, [], string>("".toUpperCase);
export const trim = uncurry<string, [], string>("".trim);
export const repeat = uncurry<string, [number], string>("".repeat);
export const padStart = uncurry<string, [number, string?], string>("".padStart);
export const padEnd = uncurry<string, [number], string>("".padEnd);
export const toFixed = uncurry<number, [number], string>((0).toFixed);
export const includes = uncurry<readonly unknown[], [unknown], boolean>([].includes as never);
export const contains = (text: string, part: string): boolean => indexOf(text, part) >= 0;

/** The global class of this name, unless a script or a polyfill has put its own there. */
export function native(name: string): (new (...args: unknown[]) => object) | undefined {
  const found = (realm as unknown as Record<string, new () => object>)[name];
  return attempt(() => (contains(sourceOf(found), "[native code]") ? found : undefined));
}

const { stringify, parse } = realm.JSON ?? dictionary<JSON>();
export { stringify };
export const quote: (text: string) => string = stringify;
export const parseJson: (text: string) => unknown = parse;

const NOTHING = dictionary();

/** Like a `dictionary`, but laid out for a few keys that many such objects share. */
export const bag = <T extends object>(): T => create(NOTHING) as T;

/** A list that may have gaps. It inherits nothing, so no getter or setter fills them. */
export const sparseList = <T>(): (T | undefined)[] => setPrototypeOf([], null);

/** Reads a `sparseList`, and fills it up to there: once a read has met a gap, the engine slows all. */
export function itemAt<T>(list: (T | undefined)[], index: number): T | undefined {
  while (list.length <= index) list[list.length] = undefined;
  return list[index];
}

/** Adds an item, whatever setter is inherited for its index. */
export function append<T>(list: T[], value: T): void {
  if (list.length in list) define(list, list.length, { value, writable: true, enumerable: true });
  else list[list.length] = value;
}

export function each<T>(
  list: readonly T[] | undefined,
  visit: (item: T, index: number) => unknown,
): void {
  for (let index = 0; list && index < list.length; index++) visit(list[index]!, index);
}

export function some<T>(list: readonly T[] | undefined, test: (item: T) => unknown): boolean {
  for (let index = 0; list && index < list.length; index++) if (test(list[index]!)) return true;
  return false;
}

export function find<T>(list: readonly T[], test: (item: T) => unknown): T | undefined {
  for (let index = 0; index < list.length; index++) if (test(list[index]!)) return list[index];
  return undefined;
}

export function replaceAll(text: string, part: string, replacement: string): string {
  let done = "";
  let from = 0;
  for (let at; (at = indexOf(text, part, from)) >= 0; from = at + part.length) {
    done += slice(text, from, at) + replacement;
  }
  return done + slice(text, from);
}

/** The trimmed pieces of `text` between each `separator`, a single character. */
export function split(text: string, separator: string): string[] {
  const pieces: string[] = [];
  for (let from = 0, to; from < text.length; from = to + 1) {
    to = indexOf(text, separator, from);
    if (to < 0) to = text.length;
    append(pieces, trim(slice(text, from, to)));
  }
  return pieces;
}

export const isObject = (value: unknown): value is object =>
  typeof value === "object" ? value !== null : typeof value === "function";

export type WeakTable<Value> = Pick<WeakMap<object, Value>, "get" | "set">;

const { WeakMap: Weak } = realm;
const { get, set } = Weak?.prototype ?? dictionary<WeakMap<object, unknown>>();

/** A `WeakMap` that carries its own methods. */
export function weakTable<Value>(): WeakTable<Value> {
  const table = new Weak<object, Value>();
  define(table, "get", { value: get });
  define(table, "set", { value: set });
  return table;
}
