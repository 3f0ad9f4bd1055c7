import type * as ast from "acorn";
import { convertedValue } from "./conversions.js";
import type { FileFacts, FunctionFacts, FunctionNode, Path, PathTo, Suspension } from "./facts.js";
import type { CallPath } from "./paths.js";
import { boundIdentifiers, isNamed } from "./syntax.js";
import { isChain, visitChildren, type OperatorChain } from "./walk.js";

/** Gathers what the plan needs, in one walk. */
export function scan(program: ast.Program): FileFacts {
  const file: FileFacts = {
    functions: [],
    classes: [],
    calls: [],
    conversions: [],
    escapedNames: [],
    hasModuleSyntax: false,
  };
  let current: FunctionFacts | undefined;
  let withDepth = 0;

  function visit(node: ast.AnyNode, up: Path): void {
    switch (node.type) {
      case "Literal":
        return;
      case "Identifier":
        if (node.name === "arguments") markReceiverOwner("usesArguments");
        if (node.end - node.start !== node.name.length) file.escapedNames.push(node.name);
        return;
      case "ThisExpression":
        return markReceiverOwner("usesThis");
      case "CallExpression":
      case "NewExpression":
        return visitCall({ node, up });
      case "BinaryExpression":
      case "LogicalExpression":
        return visitChain({ node, up });
      case "TemplateLiteral":
        noteConversion({ node, up });
        break;
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ArrowFunctionExpression":
        return visitFunction(node, up);
      case "ClassDeclaration":
      case "ClassExpression":
        file.classes.push({ node, up });
        break;
      case "WithStatement":
        withDepth++;
        visitChildren(node, { node, up }, visit);
        withDepth--;
        return;
      case "MetaProperty":
        file.hasModuleSyntax ||= node.meta.name === "import";
        return;
      case "ImportDeclaration":
      case "ExportAllDeclaration":
      case "ExportNamedDeclaration":
      case "ExportDefaultDeclaration":
        file.hasModuleSyntax = true;
        break;
      default:
        if (current) noteInFunction(current, node, up);
        else file.hasModuleSyntax ||= node.type === "AwaitExpression";
    }
    visitChildren(node, { node, up }, visit);
  }

  function noteConversion(path: PathTo<ast.AnyNode>): void {
    if (convertedValue(path.node)) file.conversions.push(path);
  }

  function visitCall(path: CallPath): void {
    const { node } = path;
    file.calls.push(path);
    noteConversion(path);
    if (current && isNamed(node.callee, "eval") && node.type === "CallExpression")
      current.hasDirectEval = true;
    visitChildren(node, path, visit);
  }

  function noteInFunction(fn: FunctionFacts, node: ast.AnyNode, up: Path): void {
    switch (node.type) {
      case "ReturnStatement":
        fn.returns.push({ node, up });
        if (withDepth > 0) fn.touchesWith = true;
        return;
      case "VariableDeclaration":
        if (node.kind === "await using") noteSuspension(fn, { node, up });
        if (node.kind !== "var") return;
        for (const { id } of node.declarations) {
          for (const { name } of boundIdentifiers(id)) fn.hoisted.push(name);
        }
        return;
      case "TryStatement":
        fn.hasTry = true;
        return noteSuspension(fn, { node, up });
      case "ForOfStatement":
        if (node.await) noteSuspension(fn, { node, up });
        return;
      case "AwaitExpression":
      case "YieldExpression":
        return noteSuspension(fn, { node, up });
    }
  }

  function noteSuspension(fn: FunctionFacts, path: PathTo<Suspension>): void {
    if (!fn.suspensions) return;
    fn.suspensions.push(path);
    if (withDepth > 0) fn.touchesWith = true;
  }

  function markReceiverOwner(fact: "usesThis" | "usesArguments"): void {
    let fn = current;
    while (fn?.node.type === "ArrowFunctionExpression") fn = fn.outer;
    if (fn) fn[fact] = true;
  }

  /** Each term keeps its true parent, which names and idioms are read from. */
  function visitChain(path: PathTo<OperatorChain>): void {
    const { node, up } = path;
    noteConversion(path);
    let link: Path = path;
    let left = node.left;
    for (; isChain(left); left = left.left) link = { node: left, up: link };
    visit(left, link);
    for (; link !== up; link = link.up!) visit((link.node as OperatorChain).right, link);
  }

  function visitFunction(node: FunctionNode, up: Path): void {
    const outer = current;
    if (outer && node.type === "FunctionDeclaration" && !isAtTopOf(outer, up)) {
      outer.hoisted.push(node.id!.name);
    }
    current = {
      node,
      up,
      outer,
      bindings: bindingsOf(node),
      returns: [],
      suspensions: node.async || node.generator ? [] : undefined,
      hasTry: false,
      usesThis: false,
      usesArguments: false,
      hasDirectEval: false,
      hoisted: [],
      touchesWith: withDepth > 0,
    };
    file.functions.push(current);
    visitChildren(node, { node, up }, visit);
    current = outer;
  }

  visitChildren(program, { node: program, up: undefined }, visit);
  return file;
}

function bindingsOf({ params }: FunctionNode): readonly ast.Identifier[] {
  if (params.every((param) => param.type === "Identifier")) return params;
  return params.flatMap((param) => boundIdentifiers(param));
}

function isAtTopOf(fn: FunctionFacts, up: Path): boolean {
  while (up.node.type === "LabeledStatement") up = up.up!;
  return up.node === fn.node.body;
}

/** acorn reads `a.b().c()…` in a loop, so a tree that it could build may be too deep to walk. */
export function scanWithinStack(program: ast.Program): FileFacts | undefined {
  try {
    return scan(program);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
