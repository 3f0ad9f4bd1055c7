import { MASKED, type Snapshot } from "../../trace/records.js";
import { wordSet } from "../secrets/characters.js";
import {
  boxedText,
  byteLength,
  dateText,
  hostValue,
  maps,
  patternText,
  sets,
  typedLength,
} from "./built-ins.js";
import { MANY_KEYS } from "./classes.js";
import { tagged, type Copier } from "./copier.js";

const BUILT_INS = wordSet("Map Set TypedArray ArrayBuffer Date RegExp URL Promise String");

/** The built-in class that a value with these class names is of, if it is shown as one. */
export function builtInOf(names: readonly string[]): string | undefined {
  const base = names.length > 1 ? names[names.length - 2]! : "";
  return BUILT_INS[base] && base;
}

/** Gives nothing, or throws, unless `target` really is of the built-in class `base`. */
export function copyBuiltIn(
  { afford, copy, copyItems, copyProperty, text, isSecret, isSecretBytes, redact }: Copier,
  target: object,
  base: string,
  $class: string,
  depth: number,
): Snapshot | undefined {
  const sized = (size: number, item: (index: number) => Snapshot): Snapshot => ({
    $type: base,
    $class,
    size,
    value: copyItems(size, depth, item),
  });
  switch (base) {
    case "Map":
    case "Set": {
      const { size, iterate, next } = base === "Map" ? maps : sets;
      const iterator = iterate(target);
      const count = size(target);
      // The first step passes over all that were deleted before it, as in a queue.
      const first = count > MANY_KEYS ? afford(() => next(iterator)) : next(iterator);
      if (!first) return { $type: base, $class, size: count, value: [{ $more: count }] };
      return sized(count, (index) => {
        const item = (index ? next(iterator) : first).value as unknown[];
        if (base === "Set") return copy(item, depth + 1);
        const masked = typeof item[0] === "string" && isSecret(item[0], item[1]) && redact(item[1]);
        return [copy(item[0], depth + 1), masked || copy(item[1], depth + 1)];
      });
    }
    case "TypedArray":
      if (isSecretBytes(target, typedLength(target))) return MASKED;
      return sized(typedLength(target), (index) => copyProperty(target, index, depth));
    case "ArrayBuffer":
      return { $type: base, size: byteLength(target) };
    case "Date":
      return tagged(base, dateText(target));
    case "RegExp":
      return tagged(base, text(patternText(target)));
    case "URL": {
      const href = hostValue(target, base, "href");
      redact(hostValue(target, base, "password"));
      return href ? tagged(base, text(href)) : undefined;
    }
    case "Promise":
      return { $type: base };
    case "String":
      return tagged(base, text(boxedText(target)));
  }
  return undefined;
}
