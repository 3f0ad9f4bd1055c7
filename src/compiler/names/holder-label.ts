import type { FunctionPlace } from "../parse/facts.js";
import { isCapitalized } from "./es5-classes.js";
import type { Holder } from "./holders.js";
import { type Label, memberLabel } from "./label.js";
import type { Spot } from "./originals.js";
import type { Place } from "./places.js";
import { classAbove, wordAt } from "./read-source.js";
import type { Spelling } from "./spelling.js";

interface Labels {
  readonly spelling: Spelling;
  label(fn: FunctionPlace): Label;
}

const MOST_PARTS = 3;
const NAMELESS_OWNER =
  /^(?:prototype|exports|window|globalThis|global|self|this|default)$|_exports$/;
/** What tsc, Babel, esbuild and webpack call a default export that had no name. */
const DEFAULT_EXPORT = /^(?:_default\d*|default_\d+|\w+_default\d*|__WEBPACK_DEFAULT_EXPORT__)$/;

/** The name of a value that is kept in `holder`, less the owners that say nothing. */
export function holderLabel(
  { parts, accessor, inClass }: Holder,
  value: Place,
  outer: FunctionPlace | undefined,
  labels: Labels,
): Label {
  const key = parts.at(-1)!;
  if (inClass) return memberLabel(parts[0]!, key, accessor);
  if (parts.length === 1 && accessor === undefined) {
    return variableLabel(key, labels.spelling.spotAt(value.up.node.start));
  }

  const isExport = parts[0] === "module" && parts[1] === "exports" && parts.length > 2;
  const written = parts.slice(isExport ? 2 : 0, -1);
  const self = classOfOwner(written[0], outer, labels);
  if (self !== undefined) written[0] = self;
  const owners = written.filter((part) => !NAMELESS_OWNER.test(part) && !DEFAULT_EXPORT.test(part));
  const owner = owners.at(-1);
  if (owner !== undefined) {
    const isClass = owners.length === 1 && (self !== undefined || isCapitalized(owner));
    if (isClass || written.at(-1) === "prototype") return memberLabel(owner, key, accessor);
  }
  return { name: [...owners, accessor ? `${accessor} ${key}` : key].slice(-MOST_PARTS).join(".") };
}

/** A variable's name, unless a compiler made it for a default export or a private method. */
export function variableLabel(name: string, spot: Spot | undefined): Label {
  if (DEFAULT_EXPORT.test(name) && !(spot && wordAt(spot) === name)) return { name: "default" };
  const className = spot && name.startsWith("#") && classAbove(spot);
  return className ? memberLabel(className, name) : { name };
}

/** The class that `this`, or Babel's `_proto`, stands for inside `outer`. */
function classOfOwner(
  owner: string | undefined,
  outer: FunctionPlace | undefined,
  labels: Labels,
): string | undefined {
  if (outer && owner?.startsWith("_proto")) return labels.label(outer).wraps;
  if (owner !== "this") return undefined;
  for (let fn = outer; fn; fn = fn.outer) {
    const { name, member, described } = labels.label(fn);
    if (member) return member.className;
    if (fn.node.type === "ArrowFunctionExpression") continue;
    return !described && isCapitalized(name) ? name : undefined;
  }
  return undefined;
}
