/** MobX 6 and later. Production builds rename its fields, so they are found by what they hold. */
import {
  hasOwn,
  indexOf,
  isArray,
  isObject,
  lastIndexOf,
  realm,
  slice,
  sourceOf,
  split,
} from "../../../trace/intrinsics.js";
import { eachEntry, isMap, isSet, maps, mapValue, newMap, setInMap } from "../built-ins.js";
import { ownValue, type Classes } from "../classes.js";
import { box, put, UNKNOWN, type Reader, type StandIn } from "../reader.js";
import { bounded, fieldOf, firstField, mapFields } from "../stand-ins.js";

/** What an observable value holds, under the name that its `raw()` returns. A computed has none. */
function unbox(observable: unknown, { lookUp }: Classes): unknown {
  const raw = lookUp(observable, "raw");
  if (typeof raw !== "function" || lookUp(observable, "dehancer")) return UNKNOWN;
  const code = sourceOf(raw);
  const from = lastIndexOf(code, "this.") + 5;
  const key = split(slice(code, from, indexOf(code, "}", from)), ";")[0]!;
  return from > 4 && key in (observable as object) ? lookUp(observable, key) : UNKNOWN;
}

function readMap(map: object, classes: Classes): object | undefined {
  const data = firstField(map, isMap) as object;
  return bounded(classes, maps.size(data), () => {
    const entries = newMap();
    eachEntry(data, (key, value) => setInMap(entries, key, unbox(value, classes)));
    return entries;
  });
}

function readFields(target: object, administration: object, classes: Classes): object | undefined {
  const values = firstField(administration, isMap) as object;
  return bounded(classes, maps.size(values), () => {
    const fields = mapFields(target, (key) =>
      mapValue(values, key) ? UNKNOWN : fieldOf(target, key),
    );
    // A field with a decorator is no key of the object.
    eachEntry(values, (key, observable) => {
      const value = unbox(observable, classes);
      if (value !== UNKNOWN) put(fields, key as string, value);
    });
    return fields;
  });
}

function read(value: object, classes: Classes): StandIn | undefined {
  const { lookUp, symbolValue } = classes;
  const administration = symbolValue(value, "mobx administration");
  // With a `dehancer`, as in mobx-state-tree, what is stored is not what the program gets.
  if (!isObject(administration) || lookUp(administration, "dehancer")) return undefined;
  if (isArray(value)) return { contents: value };
  if (ownValue(value, "dehancer")) return undefined;
  const contents = lookUp(value, "isMobXObservableMap")
    ? readMap(value, classes)
    : lookUp(value, "isMobXObservableSet")
      ? (firstField(value, isSet) as object)
      : readFields(value, administration, classes);
  return contents && { contents };
}

export const mobx: Reader = {
  proxy: ({ target, handler }, classes) =>
    ownValue(handler, "preventExtensions") ? read(target, classes) : undefined,
  isFor: (names) => names.length > 1,
  object(value, classes) {
    // MobX sets this as it loads. Listing every object's symbols would be slow.
    if (!("__mobxInstanceCount" in realm)) return undefined;
    const { lookUp } = classes;
    if (hasOwn(value, "dehancer") && lookUp(value, "isMobXObservableValue"))
      return box("Observable", unbox(value, classes));
    if (hasOwn(value, "derivation") && lookUp(value, "isMobXComputedValue"))
      return box("Computed", UNKNOWN);
    return read(value, classes);
  },
};
