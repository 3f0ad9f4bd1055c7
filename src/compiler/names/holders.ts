import type * as ast from "acorn";
import type { ClassNode, ClassPlace } from "../parse/facts.js";
import { definedBy, describedBy } from "./descriptors.js";
import { outermost, parentOf, type Place, receivingCall } from "./places.js";
import { classAt, variableBefore } from "./read-source.js";
import { calleeName, keyName, partsOf } from "./references.js";
import type { Spelling } from "./spelling.js";

/** What a value is stored in. */
export interface Holder {
  /** As an assignment would spell it: `["Cart", "prototype", "total"]`. */
  parts: string[];
  accessor?: "get" | "set" | undefined;
  /** It is written in a class's body. */
  inClass?: boolean;
}

const DEEPEST_NESTING = 3;
const MIXES_IN = /^(?:_*assign|_*extends?|mixin|defineProperties)$/;
const RETURNS_ARGUMENT = /^(?:freeze|seal|__name|__spreadValues|__spreadProps|_objectSpread\d*)$/;
const CLASS_TEMPORARY = /^_(?:[a-z]|class\d*)$/;

export function holderOf(value: Place, spelling: Spelling, depth = 0): Holder | undefined {
  if (depth > DEEPEST_NESTING) return undefined;
  const place = outermost(value);
  const { node } = place;
  const parent = place.up.node;
  switch (parent.type) {
    case "VariableDeclarator":
      return parent.id.type === "Identifier"
        ? { parts: [spelling.variable(parent.id)] }
        : undefined;
    case "AssignmentPattern":
    case "AssignmentExpression": {
      const parts = parent.right === node ? partsOf(parent.left, spelling) : [];
      return parts.length > 0 ? { parts } : undefined;
    }
    case "ExportDefaultDeclaration":
      return { parts: ["default"] };
    case "MethodDefinition":
    case "PropertyDefinition":
      return parent.value === node ? classMember(parent, parentOf(place), spelling) : undefined;
    case "Property":
      return parent.value === node ? property(parent, parentOf(place), spelling, depth) : undefined;
    case "ArrayExpression": {
      const parts = holderOf(parentOf(place), spelling, depth + 1)?.parts;
      return parts && { parts: parts.with(-1, `${parts.at(-1)}[${indexIn(parent, node)}]`) };
    }
    case "CallExpression":
      return argument(place, spelling, depth);
    default:
      return undefined;
  }
}

/** A class's name: its own, the one it lost to a minifier, or that of what holds it. */
export function classNameOf(place: ClassPlace, spelling: Spelling, depth = 0): string | undefined {
  const { id, start } = place.node;
  const spot = spelling.spotAt(start);
  const own = (spot && classAt(spot)) ?? (id ? spelling.variable(id) : undefined);
  if (own !== undefined && !own.startsWith("_")) return own;

  let holder = holderOf(place, spelling, depth + 1)?.parts.at(-1);
  if (holder !== undefined && CLASS_TEMPORARY.test(holder)) {
    holder = holderOf(parentOf(place), spelling, depth + 1)?.parts.at(-1) ?? holder;
  }
  // esbuild writes `var Cart = class _Cart {}` for a class that refers to itself.
  if (own !== undefined) return own === `_${holder}` ? holder : own;
  return (spot && variableBefore(spot)) ?? holder;
}

function classMember(
  member: ast.MethodDefinition | ast.PropertyDefinition,
  place: Place,
  spelling: Spelling,
): Holder {
  const owner = parentOf(parentOf(place)) as Place & { node: ClassNode };
  const key = keyName(member.key, member.computed, spelling);
  const kind = member.type === "MethodDefinition" ? member.kind : undefined;
  const parts = [classNameOf(owner, spelling, DEEPEST_NESTING - 1) ?? "anonymous", key];
  return { parts, accessor: accessorOf(kind), inClass: true };
}

function property(
  { key, computed, kind }: ast.Property | ast.AssignmentProperty,
  place: Place,
  spelling: Spelling,
  depth: number,
): Holder {
  const name = keyName(key, computed, spelling);
  const object = parentOf(place);
  if (name === "value" || name === "get" || name === "set") {
    const parts = describedBy(object, spelling);
    if (parts) return { parts, accessor: accessorOf(name) };
  }
  const owner = holderOf(object, spelling, depth + 1)?.parts ?? [];
  return { parts: [...owner, name], accessor: accessorOf(kind) };
}

function argument(place: Place, spelling: Spelling, depth: number): Holder | undefined {
  const call = receivingCall(place);
  if (call?.node.type !== "CallExpression") return undefined;
  const defined = definedBy(call.node, place.node, spelling);
  if (defined) return { parts: defined };

  const name = calleeName(call.node, spelling);
  if (RETURNS_ARGUMENT.test(name)) return holderOf(call, spelling, depth + 1);
  if (place.node.type !== "ObjectExpression" || !MIXES_IN.test(name)) return undefined;
  const parts = partsOf(call.node.arguments[0]!, spelling);
  return parts.length > 0 ? { parts } : holderOf(call, spelling, depth + 1);
}

const accessorOf = (kind: string | undefined): Holder["accessor"] =>
  kind === "get" || kind === "set" ? kind : undefined;

/** By bisection, since a bundle's table of modules can be one array of thousands of functions. */
function indexIn({ elements }: ast.ArrayExpression, element: ast.AnyNode): number {
  let low = 0;
  let high = elements.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const probe = elements[middle];
    if (!probe) return elements.indexOf(element as ast.Expression, low);
    if (probe.start < element.start) low = middle + 1;
    else high = middle;
  }
  return low;
}
