/** Small questions about where a node stands. */
import type * as ast from "acorn";
import type { FunctionNode, Path } from "../parse/facts.js";

/** A node with its way up. Functions and classes come in this form. */
export interface Place {
  readonly node: ast.AnyNode;
  readonly up: Path;
}

export type CallPlace = Place & { readonly node: ast.CallExpression | ast.NewExpression };

/** Keeps a chain of thousands of `||` from being climbed once for each function in it. */
const MOST_STEPS = 16;

/** Every node but the program has a parent, and no expression is the program. */
export const parentOf = ({ up }: Place): Place => up as Place;

/** Climbs through what only hands a value on: `a || f`, `c ? f : g`, `(0, f)`, `f.bind(this)`. */
export function outermost(start: Place): Place {
  let place = start;
  for (let step = 0; step < MOST_STEPS; step++) {
    const parent = place.up.node;
    if (handsOn(parent, place.node)) place = parentOf(place);
    else {
      const bound = methodCallOn(place, "bind");
      if (bound === undefined) break;
      place = bound;
    }
  }
  return place;
}

function handsOn(parent: ast.AnyNode, child: ast.AnyNode): boolean {
  switch (parent.type) {
    case "LogicalExpression":
    case "ParenthesizedExpression":
      return true;
    case "ConditionalExpression":
      return parent.test !== child;
    case "SequenceExpression":
      return parent.expressions.at(-1) === child;
    default:
      return false;
  }
}

/** The call that runs this function on the spot, also through `.call` and `.apply`. */
export function invocationOf(place: Place): CallPlace | undefined {
  return callOf(place) ?? methodCallOn(place, "call") ?? methodCallOn(place, "apply");
}

/** The call that this is an argument of. */
export function receivingCall(place: Place): CallPlace | undefined {
  const parent = place.up.node;
  return isCall(parent) && parent.callee !== place.node ? (place.up as CallPlace) : undefined;
}

function callOf(place: Place): CallPlace | undefined {
  const parent = place.up.node;
  return isCall(parent) && parent.callee === place.node ? (place.up as CallPlace) : undefined;
}

function methodCallOn(place: Place, method: string): CallPlace | undefined {
  return isMember(place.up.node, method) ? callOf(parentOf(place)) : undefined;
}

const isCall = (node: ast.AnyNode): node is CallPlace["node"] =>
  node.type === "CallExpression" || node.type === "NewExpression";

/** Whether this is `something.key`. */
export function isMember(node: ast.AnyNode, key: string): node is ast.MemberExpression {
  if (node.type !== "MemberExpression" || node.computed) return false;
  return node.property.type === "Identifier" && node.property.name === key;
}

/** What a function's last `return` gives. Minifiers put function declarations after it. */
export function resultOf({ body }: FunctionNode): ast.Expression | undefined {
  let result: ast.Expression | null | undefined;
  if (body.type !== "BlockStatement") result = body;
  else {
    const last = body.body.findLast((statement) => statement.type !== "FunctionDeclaration");
    if (last?.type === "ReturnStatement") result = last.argument;
  }
  return result?.type === "SequenceExpression" ? result.expressions.at(-1) : (result ?? undefined);
}

/** Where a function's text starts. A method's node starts only at its parameters. */
export function headOf({ node, up }: Place): number {
  const parent = up.node;
  const isMethod =
    parent.type === "MethodDefinition" ||
    (parent.type === "Property" && (parent.method || parent.kind !== "init"));
  return isMethod && parent.value === node ? parent.start : node.start;
}
