import type * as ast from "acorn";
import { analyze } from "eslint-scope";
import type { Scope } from "eslint";
import type { Path, PathTo } from "../parse/facts.js";
import { visitChildren } from "../parse/walk.js";
import type { CallNode } from "./aspect-plan.js";

export type Variable = Scope.Variable;

type Chain = ast.BinaryExpression | ast.LogicalExpression;

/** A file's calls and variables. It throws a `RangeError` if the code nests too deeply. */
export class CodeIndex {
  /** Outer ones first. */
  readonly calls: PathTo<CallNode>[] = [];
  readonly variables: Variable[] = [];
  private readonly paths = new Map<object, Path>();
  private readonly resolved = new Map<object, Variable>();

  constructor(program: ast.Program) {
    this.walk(program);
    const { scopes } = analyze(program as never, {
      ecmaVersion: 2024,
      // As a module's, a script's top-level variables are resolved too.
      sourceType: "module",
      ignoreEval: true,
      childVisitorKeys: { BinaryExpression: ["operands"], LogicalExpression: ["operands"] },
    });
    for (const { variables } of scopes) {
      for (const variable of variables as Variable[]) {
        this.variables.push(variable);
        for (const { identifier } of variable.references) this.resolved.set(identifier, variable);
        for (const identifier of variable.identifiers) {
          if (!this.resolved.has(identifier)) this.resolved.set(identifier, variable);
        }
      }
    }
  }

  /** Nothing for a global. */
  variableOf(identifier: ast.Identifier): Variable | undefined {
    return this.resolved.get(identifier);
  }

  /** Of an identifier that names a variable. */
  pathOf(identifier: object): Path | undefined {
    return this.paths.get(identifier);
  }

  /** The identifiers by which a variable is assigned. */
  writesOf({ references }: Variable): Path[] {
    const written = new Set(references.filter((it) => it.isWrite()).map((it) => it.identifier));
    return [...written].flatMap((identifier) => this.pathOf(identifier) ?? []);
  }

  private walk(program: ast.Program): void {
    const visit = (node: ast.AnyNode, up: Path | undefined): void => {
      const path = { node, up };
      node.range = [node.start, node.end];
      if (node.type === "Identifier") this.paths.set(node, path);
      else if (node.type === "CallExpression" || node.type === "NewExpression") {
        this.calls.push(path as PathTo<CallNode>);
      } else if (isChain(node)) {
        // Generated code adds up tens of thousands of terms: too many for anything to recurse over.
        const operands = operandsOf(node);
        Object.assign(node, { operands });
        return operands.forEach((operand) => visit(operand, path));
      }
      visitChildren(node, path, visit);
    };
    visit(program, undefined);
  }
}

const isChain = (node: ast.AnyNode): node is Chain =>
  node.type === "BinaryExpression" || node.type === "LogicalExpression";

function operandsOf(chain: Chain): ast.AnyNode[] {
  const operands: ast.AnyNode[] = [];
  let node: ast.AnyNode = chain;
  for (; isChain(node); node = node.left) operands.push(node.right);
  return [node, ...operands.reverse()];
}
