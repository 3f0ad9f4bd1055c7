import type * as ast from "acorn";
import type { FunctionFacts } from "../parse/facts.js";
import { headOf, isMember } from "./places.js";
import { parametersAt } from "./read-parameters.js";
import type { Spelling } from "./spelling.js";

/** What Babel calls a parameter that is destructured. */
const PATTERN = "_ref";
const STATEMENTS_SEARCHED = 16;

/**
 * Babel takes a parameter with a default, and all after it, out of the list, and reads them from
 * `arguments`. These are their names, which masking needs. `kept` are the names of the others.
 */
export function droppedParameters(
  fn: FunctionFacts,
  kept: readonly string[],
  spelling: Spelling,
): string[] {
  const { node } = fn;
  if (node.type === "ArrowFunctionExpression" || !fn.usesArguments) return [];
  const spot = spelling.spotAt(headOf(fn));
  const written = spot && parametersAt(spot);
  if (written && kept.every((name, index) => (written[index]?.name ?? name) === name)) {
    return written
      .slice(kept.length)
      .flatMap(({ name, isRest }) => (isRest ? [] : [name ?? PATTERN]));
  }

  const names: string[] = [];
  for (const statement of node.body.body.slice(0, STATEMENTS_SEARCHED)) {
    if (statement.type !== "VariableDeclaration") continue;
    for (const { id, init } of statement.declarations) {
      if (init && argumentReadBy(init) === kept.length + names.length) {
        names.push(id.type === "Identifier" ? spelling.variable(id) : PATTERN);
      }
    }
  }
  return names;
}

/** The index in `arguments.length > 1 && arguments[1] !== undefined ? arguments[1] : fallback`. */
function argumentReadBy(init: ast.Expression): unknown {
  if (init.type !== "ConditionalExpression") return undefined;
  const test = init.test.type === "LogicalExpression" ? init.test.left : init.test;
  if (test.type !== "BinaryExpression") return undefined;
  if (!isMember(test.left, "length") && !isMember(test.right, "length")) return undefined;
  const read = init.consequent;
  if (read.type !== "MemberExpression" || read.property.type !== "Literal") return undefined;
  return read.object.type === "Identifier" && read.object.name === "arguments"
    ? read.property.value
    : undefined;
}
