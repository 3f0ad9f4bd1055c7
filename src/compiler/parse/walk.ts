import type * as ast from "acorn";

type Child = ast.AnyNode | null | undefined;
type Visit<State> = (node: ast.AnyNode, state: State) => void;

/**
 * Visits a node's children in source order, but for names that are not variables: `a.b`, `{b: 1}`,
 * labels, and those that a module exports or imports by. The commonest kinds of node come first.
 */
export function visitChildren<State>(node: ast.AnyNode, state: State, visit: Visit<State>): void {
  switch (node.type) {
    case "MemberExpression":
      visit(node.object, state);
      if (node.computed) visit(node.property, state);
      return;
    case "CallExpression":
    case "NewExpression":
      visit(node.callee, state);
      return visitAll(node.arguments, state, visit);
    case "BlockStatement":
    case "ClassBody":
    case "Program":
    case "StaticBlock":
      return visitAll(node.body, state, visit);
    case "ChainExpression":
    case "ExpressionStatement":
    case "ParenthesizedExpression":
      return visit(node.expression, state);
    case "AssignmentExpression":
    case "AssignmentPattern":
    case "BinaryExpression":
    case "LogicalExpression":
      visit(node.left, state);
      return visit(node.right, state);
    case "ConditionalExpression":
    case "IfStatement":
      return visitAll([node.test, node.consequent, node.alternate], state, visit);
    case "AwaitExpression":
    case "RestElement":
    case "ReturnStatement":
    case "SpreadElement":
    case "ThrowStatement":
    case "UnaryExpression":
    case "UpdateExpression":
    case "YieldExpression":
      if (node.argument) visit(node.argument, state);
      return;
    case "VariableDeclaration":
      return visitAll(node.declarations, state, visit);
    case "VariableDeclarator":
      return visitAll([node.id, node.init], state, visit);
    case "MethodDefinition":
    case "Property":
    case "PropertyDefinition":
      if (node.computed) visit(node.key, state);
      if (node.value) visit(node.value, state);
      return;
    case "ArrowFunctionExpression":
    case "FunctionDeclaration":
    case "FunctionExpression":
      if (node.id) visit(node.id, state);
      visitAll(node.params, state, visit);
      return visit(node.body, state);
    case "ArrayExpression":
    case "ArrayPattern":
      return visitAll(node.elements, state, visit);
    case "ObjectExpression":
    case "ObjectPattern":
      return visitAll(node.properties, state, visit);
    case "SequenceExpression":
    case "TemplateLiteral":
      return visitAll(node.expressions, state, visit);
    case "SwitchCase":
      if (node.test) visit(node.test, state);
      return visitAll(node.consequent, state, visit);
    case "SwitchStatement":
      visit(node.discriminant, state);
      return visitAll(node.cases, state, visit);
    case "ForInStatement":
    case "ForOfStatement":
      return visitAll([node.left, node.right, node.body], state, visit);
    case "ForStatement":
      return visitAll([node.init, node.test, node.update, node.body], state, visit);
    case "WhileStatement":
      return visitAll([node.test, node.body], state, visit);
    case "DoWhileStatement":
      return visitAll([node.body, node.test], state, visit);
    case "TryStatement":
      return visitAll([node.block, node.handler, node.finalizer], state, visit);
    case "CatchClause":
      return visitAll([node.param, node.body], state, visit);
    case "ClassDeclaration":
    case "ClassExpression":
      return visitAll([node.id, node.superClass, node.body], state, visit);
    case "TaggedTemplateExpression":
      return visitAll([node.tag, node.quasi], state, visit);
    case "LabeledStatement":
      return visit(node.body, state);
    case "WithStatement":
      return visitAll([node.object, node.body], state, visit);
    case "ImportExpression":
      return visitAll([node.source, node.options], state, visit);
    case "ImportDeclaration":
      return visitAll(node.specifiers, state, visit);
    case "ImportDefaultSpecifier":
    case "ImportNamespaceSpecifier":
    case "ImportSpecifier":
      return visit(node.local, state);
    case "ExportDefaultDeclaration":
    case "ExportNamedDeclaration":
      if (node.declaration) visit(node.declaration, state);
      return;
  }
}

function visitAll<State>(nodes: readonly Child[], state: State, visit: Visit<State>): void {
  for (const node of nodes) if (node) visit(node, state);
}

export type OperatorChain = ast.BinaryExpression | ast.LogicalExpression;

export const isChain = (node: ast.AnyNode): node is OperatorChain =>
  node.type === "BinaryExpression" || node.type === "LogicalExpression";

/** The terms of `a + b + …`. Generated code has tens of thousands: too many to recurse over. */
export function operandsOf(chain: OperatorChain): ast.AnyNode[] {
  const operands: ast.AnyNode[] = [];
  let node: ast.AnyNode = chain;
  for (; isChain(node); node = node.left) operands.push(node.right);
  return [node, ...operands.reverse()];
}

/** Whether `test` holds for `root` or a node in it. Nothing inside a node that `stopsAt` is tried. */
export function contains(
  root: ast.AnyNode,
  test: (node: ast.AnyNode) => boolean,
  stopsAt: (node: ast.AnyNode) => boolean,
): boolean {
  const pending = [root];
  const push = (child: ast.AnyNode): void => void pending.push(child);
  for (let node; (node = pending.pop());) {
    if (test(node)) return true;
    if (!stopsAt(node)) visitChildren(node, undefined, push);
  }
  return false;
}
