/** Knows the wrappers that compilers put around classes, enums and namespaces. */
import type * as ast from "acorn";
import type { FunctionPlace } from "../parse/facts.js";
import { invocationOf, receivingCall, resultOf } from "./places.js";
import { isConstructorAt } from "./read-source.js";
import { calleeName, partsOf } from "./references.js";
import type { Spelling } from "./spelling.js";

/** A class's wrapper declares it first, after at most a few helper calls and variables. */
const LATEST_CONSTRUCTOR = 4;

const definesClass = (callee: string): boolean => /^_create_?[cC]lass\d*$/.test(callee);

export const isCapitalized = (name: string): boolean => /^_?\p{Lu}/u.test(name);

/** For `(function () { function Cart() {} …; return Cart })()`: the name of that `Cart`. */
export function wrappedClass(fn: FunctionPlace, spelling: Spelling): string | undefined {
  const { body } = fn.node;
  if (body.type !== "BlockStatement" || invocationOf(fn) === undefined) return undefined;
  const constructor = firstFunctionIn(body);
  if (!constructor?.id) return undefined;
  const name = spelling.variable(constructor.id);

  const result = resultOf(fn.node);
  const isDefined = result?.type === "CallExpression" && definesClass(calleeName(result, spelling));
  const returned = isDefined ? result.arguments[0] : result;
  const isReturned = returned?.type === "Identifier" && returned.name === constructor.id.name;
  if (isReturned) return isDefined || isCapitalized(name) ? name : undefined;
  // Where a minifier took the `return` apart, only the sources tell.
  const spot = isCapitalized(name) && isHeld(fn) && spelling.spotAt(constructor.start);
  return spot && isConstructorAt(spot) ? name : undefined;
}

/** A bundle's outer function may start with a class too, but nothing keeps its result. */
function isHeld(fn: FunctionPlace): boolean {
  const { type } = invocationOf(fn)!.up.node;
  return type === "VariableDeclarator" || type === "AssignmentExpression";
}

/** It is declared, or a minifier made it the first step of `return t = function t() {}, …`. */
function firstFunctionIn({ body }: ast.BlockStatement): ast.Function | undefined {
  for (const statement of body.slice(0, LATEST_CONSTRUCTOR)) {
    if (statement.type === "FunctionDeclaration") return statement;
    if (statement.type !== "ReturnStatement" || statement.argument?.type !== "SequenceExpression")
      continue;
    const [first] = statement.argument.expressions;
    if (first?.type === "AssignmentExpression" && first.right.type === "FunctionExpression")
      return first.right;
  }
  return undefined;
}

/** Babel's `_createClass(function Cart() {})`, for a class that needs no wrapper. */
export function isBareConstructor(fn: FunctionPlace, spelling: Spelling): boolean {
  const call = receivingCall(fn)?.node;
  return call?.arguments[0] === fn.node && definesClass(calleeName(call, spelling));
}

/** For `(function (Color) {…})(Color || (Color = {}))`: the enum's or namespace's name. */
export function wrappedNamespace(fn: FunctionPlace, spelling: Spelling): string | undefined {
  const given = invocationOf(fn)?.node.arguments;
  if (given?.length !== 1 || fn.node.params.length !== 1) return undefined;
  let value: ast.AnyNode = given[0]!;
  if (value.type === "AssignmentExpression" && value.operator === "=") value = value.right;
  if (value.type !== "LogicalExpression" && value.type !== "AssignmentExpression") return undefined;
  let fallback = value.right;
  while (fallback.type === "AssignmentExpression") fallback = fallback.right;
  if (fallback.type !== "ObjectExpression" || fallback.properties.length > 0) return undefined;
  const name = partsOf(value.left, spelling).at(-1);
  return name === partsOf(fn.node.params[0]!, spelling)[0] ? name : undefined;
}
