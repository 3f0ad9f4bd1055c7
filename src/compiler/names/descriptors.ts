/** Finds the owner and key of a property that is defined by a call, not by an assignment. */
import type * as ast from "acorn";
import { parentOf, type Place, receivingCall } from "./places.js";
import { classAbove, wordAt } from "./read-source.js";
import { calleeName, keyName, partsOf, stringOf } from "./references.js";
import type { Spelling } from "./spelling.js";

const DEFINES_PROPERTY = /^(?:_*define_?[pP]roperty\d*|__publicField|__defNormalProp)$/;

/** For `Object.defineProperty(owner, "key", value)` and the helpers that compilers model on it. */
export function definedBy(
  call: ast.CallExpression,
  value: ast.AnyNode,
  spelling: Spelling,
): string[] | undefined {
  const [owner, key, third] = call.arguments;
  if (third !== value) return undefined;
  const name = calleeName(call, spelling);
  const isMinifiedField =
    call.callee.type === "Identifier" &&
    name.length <= 2 &&
    owner!.type === "ThisExpression" &&
    stringOf(key) !== undefined;
  if (!isMinifiedField && !DEFINES_PROPERTY.test(name)) return undefined;
  return [...partsOf(owner!, spelling), keyName(key!, true, spelling)];
}

/** The property that this object is the descriptor of. */
export function describedBy(object: Place, spelling: Spelling): string[] | undefined {
  const parent = object.up.node;
  if (parent.type === "CallExpression") return definedBy(parent, object.node, spelling);
  if (parent.type === "ArrayExpression") return listedMember(object, spelling);
  if (parent.type !== "Property") return undefined;
  const call = receivingCall(parentOf(parentOf(object)))?.node;
  if (call === undefined || calleeName(call, spelling) !== "defineProperties") return undefined;
  return [...partsOf(call.arguments[0]!, spelling), keyName(parent.key, parent.computed, spelling)];
}

/** An entry in Babel's `_createClass(Cart, [{ key: "total", value: function () {} }])`. */
function listedMember(entry: Place, spelling: Spelling): string[] | undefined {
  const first = (entry.node as ast.ObjectExpression).properties[0];
  if (first?.type !== "Property" || keyName(first.key, first.computed, spelling) !== "key")
    return undefined;
  const list = parentOf(entry);
  const target = receivingCall(list)?.node.arguments[0];
  const id = target?.type === "FunctionExpression" ? target.id : target;
  const owner =
    id?.type === "Identifier" ? spelling.variable(id) : writtenClass(entry, first, spelling);
  return owner === undefined
    ? undefined
    : [owner, "prototype", keyName(first.value, true, spelling)];
}

/** Where a minifier has taken the call apart, the sources still show the class. */
function writtenClass(entry: Place, key: ast.Property, spelling: Spelling): string | undefined {
  const keySpot = spelling.spotAt(key.start);
  if (keySpot && wordAt(keySpot) === "key") return undefined;
  const value = (entry.node as ast.ObjectExpression).properties[1];
  const spot = (value?.type === "Property" && spelling.spotAt(value.value.start)) || keySpot;
  return spot && classAbove(spot);
}
