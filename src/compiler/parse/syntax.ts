/** Small questions about nodes. */
import type * as ast from "acorn";
import type { FunctionNode } from "./facts.js";

type MaybeNode = ast.AnyNode | null | undefined;

export const isNamed = (node: MaybeNode, name: string): boolean =>
  node?.type === "Identifier" && node.name === name;

/** `b` for `a.b`. */
export const propertyName = (node: MaybeNode): string | undefined =>
  node?.type === "MemberExpression" && !node.computed && node.property.type === "Identifier"
    ? node.property.name
    : undefined;

export const isMember = (node: MaybeNode, object: string, property: string): boolean =>
  node?.type === "MemberExpression" &&
  isNamed(node.object, object) &&
  propertyName(node) === property;

export const isFunctionExpression = (
  node: MaybeNode,
): node is ast.FunctionExpression | ast.ArrowFunctionExpression =>
  node?.type === "FunctionExpression" || node?.type === "ArrowFunctionExpression";

/** The statements such as `"use strict"` that open a body. */
export function directivesOf(body: ast.Program | FunctionNode["body"]): ast.ExpressionStatement[] {
  const directives: ast.ExpressionStatement[] = [];
  if (body.type !== "Program" && body.type !== "BlockStatement") return directives;
  for (const statement of body.body) {
    if (statement.type !== "ExpressionStatement" || statement.directive === undefined) break;
    directives.push(statement);
  }
  return directives;
}

/** `c` for `a, b, c`. */
export const lastOf = (node: ast.Expression): ast.Expression =>
  node.type === "SequenceExpression" ? node.expressions.at(-1)! : node;

/** What a function's last statement returns. */
export function finalResult({ body }: FunctionNode): ast.Expression | undefined {
  if (body.type !== "BlockStatement") return lastOf(body);
  const last = body.body.at(-1);
  return last?.type === "ReturnStatement" && last.argument ? lastOf(last.argument) : undefined;
}

const TRIVIA = /\s+|\/\*[^]*?\*\/|(?:\/\/|<!--|-->).*/y;

/** The offset of the next token, for use where `-->` cannot be an operator. */
export function skipTrivia(code: string, offset: number): number {
  TRIVIA.lastIndex = offset;
  while (TRIVIA.test(code)) offset = TRIVIA.lastIndex;
  return offset;
}

/** Where an arrow's body starts, with its parentheses. */
export function arrowBodyStart(code: string, arrow: FunctionNode): number {
  let offset = skipTrivia(code, arrow.params.at(-1)?.end ?? arrow.start);
  while (!code.startsWith("=>", offset)) offset = skipTrivia(code, offset + 1);
  return skipTrivia(code, offset + 2);
}

/** Where V8's stack frames point for a call or a property read; for the rest, the start. */
export function framePosition(code: string, node: ast.AnyNode): number {
  if (node.type === "MemberExpression" && !node.computed) return node.property.start;
  if (node.type !== "CallExpression") return node.start;
  const { callee } = node;
  const isName = callee.type === "Identifier" || propertyName(callee) !== undefined;
  return isName ? framePosition(code, callee) : code.indexOf("(", callee.end);
}
