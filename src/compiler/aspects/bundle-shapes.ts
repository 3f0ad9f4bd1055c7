/** The shapes in which bundlers wrap modules and hand them their imports. */
import type * as ast from "acorn";
import type { Path } from "../parse/facts.js";
import { isFunctionExpression, propertyName } from "../parse/syntax.js";
import type { CodeIndex } from "./code-index.js";

/** `fs`, for `require("fs")` or any other call with one text. */
export function specifierOf(node: ast.AnyNode | undefined): string | undefined {
  const only = node?.type === "CallExpression" && node.arguments.length === 1 && node.arguments[0];
  return only ? textOf(only) : undefined;
}

export function textOf(node: ast.AnyNode): string | undefined {
  if (node.type === "Literal" && typeof node.value === "string") return node.value;
  const isPlain = node.type === "TemplateLiteral" && node.expressions.length === 0;
  return isPlain ? (node.quasis[0]!.value.cooked ?? undefined) : undefined;
}

/** webpack's externals, `896: (module) => { module.exports = require("fs") }`, by their ids. */
export function externalsIn({ calls }: CodeIndex): Map<string, string> {
  const externals = new Map<string, string>();
  for (const { node, up } of calls) {
    const specifier = specifierOf(node);
    if (specifier === undefined || up.node.type !== "AssignmentExpression") continue;
    if (propertyName(up.node.left) !== "exports") continue;
    const holder = functionAround(up)?.up?.node;
    const key = holder?.type === "Property" ? holder.key : undefined;
    if (key?.type === "Literal") externals.set(String(key.value), specifier);
    else if (key?.type === "Identifier") externals.set(key.name, specifier);
  }
  return externals;
}

export function functionAround(path: Path | undefined): Path | undefined {
  for (let at = path?.up; at; at = at.up) {
    if (at.node.type === "FunctionDeclaration" || isFunctionExpression(at.node)) return at;
  }
  return undefined;
}

/** A function that only gives a module its own scope: an IIFE, a UMD factory, a module of a bundle. */
export function isModuleWrapper({ node, up }: Path): boolean {
  const holder = up?.node;
  if (!isFunctionExpression(node) || holder === undefined) return false;
  if (holder.type === "Property") {
    const { key } = holder;
    return (
      key.type === "Literal" && (typeof key.value === "number" || /[./]/.test(String(key.value)))
    );
  }
  if (holder.type === "MemberExpression") return propertyName(holder) === "call";
  if (holder.type !== "CallExpression") return false;
  const { callee } = holder;
  return isFunctionExpression(callee) || (callee.type === "Identifier" && callee.name === "define");
}

/** What an IIFE or a UMD factory is given for a parameter. */
export function argumentsFor(param: Path, index: CodeIndex): ast.AnyNode[] {
  const fn = param.up?.node;
  const call = param.up?.up?.node;
  if (!isFunctionExpression(fn) || call?.type !== "CallExpression") return [];
  const position = fn.params.indexOf(param.node as ast.Pattern);
  if (call.callee === fn) return call.arguments.slice(position, position + 1);
  const factory =
    isFunctionExpression(call.callee) && call.callee.params[call.arguments.indexOf(fn)];
  if (!factory || factory.type !== "Identifier") return [];
  return (index.variableOf(factory)?.references ?? []).flatMap(({ identifier }) => {
    const use = index.pathOf(identifier)?.up?.node;
    const argument =
      use?.type === "CallExpression" && use.callee === identifier && use.arguments[position];
    return argument && specifierOf(argument) !== undefined ? [argument] : [];
  });
}
