import { Parser, type AnyNode, type Expression, type Identifier } from "acorn";

interface NodeParser {
  scopeStack: unknown[];
  lastTokEnd: number;
  finishNode(node: AnyNode, type: AnyNode["type"]): AnyNode;
  parseParenExpression(): Expression;
}

const Base = Parser as unknown as new () => NodeParser;

/** What is left of a pruned expression: all that a scan would have learned from it. */
const ELIDED: Identifier = { type: "Identifier", name: "…", start: 0, end: 1 };
const USES_THIS: Expression = { type: "ThisExpression", start: 0, end: 0 };

/** Directives and compilers' state machines are known by these, and they are small. */
const isSmall = ({ type }: Expression): boolean =>
  type === "Literal" || type === "Identifier" || type === "MemberExpression";

/**
 * Lets go of the expressions that plain tracing never reads, as soon as they are parsed. Below the
 * top level, those are conditions, expression statements and the values of `let` and `const`,
 * unless they hold something that `scan` looks for.
 */
export const PruningParser = class extends Base {
  /** Where the latest node that must be kept ends, and the latest `this`. */
  #keptUpTo = 0;
  #thisUpTo = 0;

  override finishNode(node: AnyNode, type: AnyNode["type"]): AnyNode {
    super.finishNode(node, type);
    const end = this.lastTokEnd;
    // Nodes come in so many shapes that `type` is much quicker to ask than the node.
    switch (type) {
      case "Identifier": {
        const { name, start } = node as Identifier;
        if (name === "arguments" || name === "eval" || end - start !== name.length) {
          this.#keptUpTo = end;
        }
        break;
      }
      case "ThisExpression":
        this.#thisUpTo = end;
        break;
      case "FunctionExpression":
      case "ArrowFunctionExpression":
      case "ClassExpression":
      case "AwaitExpression":
      case "YieldExpression":
      case "MetaProperty":
        this.#keptUpTo = end;
        break;
      case "ExpressionStatement":
      case "VariableDeclaration":
        this.#pruneStatement(node);
    }
    return node;
  }

  /** The condition of an `if` or a `while`, and the like. */
  override parseParenExpression(): Expression {
    return this.#prune(super.parseParenExpression());
  }

  #pruneStatement(node: AnyNode): void {
    if (node.type === "ExpressionStatement") node.expression = this.#prune(node.expression);
    else if (node.type === "VariableDeclaration" && node.kind !== "var") {
      for (const part of node.declarations) part.init &&= this.#prune(part.init);
    }
  }

  #prune(value: Expression): Expression {
    const { start } = value;
    if (this.#keptUpTo > start || this.scopeStack.length === 1 || isSmall(value)) return value;
    return this.#thisUpTo > start ? USES_THIS : ELIDED;
  }
} as unknown as typeof Parser;
