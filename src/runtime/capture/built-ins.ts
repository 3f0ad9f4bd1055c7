import { attempt, describe, getPrototypeOf, realm, uncurry } from "../intrinsics.js";

type Reader<T> = (target: object) => T;

/** Each reader throws unless its target really is of that kind, and runs no code of the program. */
const getter = <T>(owner: () => object, key: string): Reader<T> =>
  uncurry<object, [], T>(attempt(() => describe(owner(), key)!.get));

const method = <T>(find: () => unknown): Reader<T> =>
  uncurry<object, [], T>(attempt(find) as () => T);

export interface Collection {
  size: Reader<number>;
  iterate: Reader<object>;
  next: Reader<IteratorResult<unknown>>;
}

const collection = (name: "Map" | "Set", iterate: "entries" | "values"): Collection => ({
  size: getter(() => realm[name].prototype, "size"),
  iterate: method(() => realm[name].prototype[iterate]),
  next: method(() => new (realm[name] as SetConstructor)()[iterate]().next),
});

export const maps = collection("Map", "entries");
export const sets = collection("Set", "values");
export const typedLength = getter<number>(
  () => getPrototypeOf(realm.Uint8Array.prototype) as object,
  "length",
);
export const byteLength = getter<number>(() => realm.ArrayBuffer.prototype, "byteLength");
export const patternSource = getter<string>(() => realm.RegExp.prototype, "source");
export const isoDate = method<string>(() => realm.Date.prototype.toISOString);

/** A getter of one of the host's classes. Node loads these on first use, so none is taken early. */
export const hostValue = (target: object, className: string, key: string): unknown =>
  attempt(() => {
    const { prototype } = realm[className as "URL"];
    return getPrototypeOf(target) === prototype ? getter(() => prototype, key)(target) : undefined;
  });
