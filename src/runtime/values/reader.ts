import {
  append,
  contains,
  define,
  dictionary,
  each,
  hasOwn,
  sourceOf,
  weakTable,
} from "../../trace/intrinsics.js";
import type { ProxyParts } from "../hosts/host.js";
import type { Classes } from "./classes.js";

/** What is copied in place of a value whose own fields would say too little, or too much. */
export interface StandIn {
  /** The class to show. Without one, `contents` is copied as any other value is. */
  name?: string;
  contents: object;
  /** There are more fields than `contents` has. */
  isPartial?: boolean;
  /** Names and values in turn. They are not shown, but their secrets travel on. */
  headers?: unknown;
  /** The same for any other value. */
  unshown?: unknown;
}

/**
 * Knows the values of one library or platform. It finds them by shape, since builds rename
 * classes, runs no trap or getter of the program, and gives nothing unless it is sure.
 */
export interface Reader {
  proxy?(parts: ProxyParts, classes: Classes): StandIn | undefined;
  /** Whether `object` may know values with these class names. Without it, it is asked about all. */
  isFor?(names: readonly string[]): boolean;
  /** `names` are those of its class and bases. A plain object has only one. */
  object?(value: object, classes: Classes, names: readonly string[]): StandIn | undefined;
}

type ProxyReader = NonNullable<Reader["proxy"]>;
type ObjectReader = NonNullable<Reader["object"]>;

/** `names` are what `Classes.namesOf` gives for the value. */
export type Read = (value: object, names: readonly string[]) => StandIn | undefined;

/** Gives a function that asks each reader in turn. */
export function combineReaders(readers: readonly Reader[], classes: Classes): Read {
  const forProxies: ProxyReader[] = [];
  const byClass = weakTable<ObjectReader[]>();
  each(readers, (reader) => hasOwn(reader, "proxy") && append(forProxies, reader.proxy));

  function listFor(names: readonly string[]): ObjectReader[] {
    const list: ObjectReader[] = [];
    each(readers, (reader) => {
      const { object, isFor } = dictionary(reader);
      if (object && (!isFor || isFor(names))) append(list, object);
    });
    byClass.set(names, list);
    return list;
  }

  function read(value: object, names: readonly string[]): StandIn | undefined {
    let found: StandIn | undefined;
    if (names.length === 0 && classes.isProxy(value)) {
      const parts = classes.peekProxy(value);
      for (let at = 0; parts && !found && at < forProxies.length; at++)
        found = forProxies[at]!(parts, classes);
    } else {
      const list = byClass.get(names) ?? listFor(names);
      for (let at = 0; !found && at < list.length; at++) found = list[at]!(value, classes, names);
    }
    return found && dictionary(found);
  }

  return (value, names) => {
    try {
      return read(value, names);
    } catch {
      return undefined;
    }
  };
}

/** Stands for a value that only the program's code could give. It is shown as `<getter>`. */
export const UNKNOWN = dictionary();

const unknowable = (): void => {};

/** Sets a field of a stand-in, whatever setter that inherits. */
export function put(into: object, key: PropertyKey, value: unknown): void {
  define(
    into,
    key,
    value === UNKNOWN
      ? { get: unknowable, enumerable: true }
      : { value, enumerable: true, writable: true },
  );
}

/** A ref, a signal or the like. */
export function box(name: string, value: unknown): StandIn {
  const contents = dictionary();
  put(contents, "value", value);
  return { name, contents };
}

/** Whether a function's text holds `word`. Minifiers leave strings and property names alone. */
export const mentions = (code: unknown, word: string): boolean =>
  typeof code === "function" && contains(sourceOf(code), word);
