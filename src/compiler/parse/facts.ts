import type * as ast from "acorn";

export type FunctionNode =
  | ast.FunctionDeclaration
  | ast.AnonymousFunctionDeclaration
  | ast.FunctionExpression
  | ast.ArrowFunctionExpression;

export type ClassNode = ast.ClassDeclaration | ast.AnonymousClassDeclaration | ast.ClassExpression;

/** A node's way up to the program. */
export interface Path {
  readonly node: ast.AnyNode;
  readonly up: Path | undefined;
}

/** Where a function stands, which is what its name comes from. */
export interface FunctionPlace {
  readonly node: FunctionNode;
  /** Starts at the node's parent. */
  readonly up: Path;
  /** The nearest function around it. */
  readonly outer: FunctionPlace | undefined;
  /** The identifiers that its parameters bind, destructured ones too, in source order. */
  readonly bindings: readonly ast.Identifier[];
}

export interface ClassPlace {
  readonly node: ClassNode;
  readonly up: Path;
}
