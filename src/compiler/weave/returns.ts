import type * as ast from "acorn";
import { Step } from "../../runtime/protocol.js";
import type { FunctionFacts } from "../parse/facts.js";
import { isFunctionExpression } from "../parse/syntax.js";
import type { Edits, Span } from "./edits.js";
import type { InjectedNames } from "./injected-names.js";

/** Notes the value at each `return`, for the `finally` to report. */
export function weaveReturns(fn: FunctionFacts, edits: Edits, names: InjectedNames): void {
  const awaitsResult = fn.node.async && fn.node.generator;
  for (const path of fn.returns) {
    const { argument } = path.node;
    if (!argument) {
      // It may override an earlier `return`. It stays bare, as an async generator awaits any value.
      if (fn.hasTry) edits.wrap(path.node, `{${names.result}=void 0;`, "}");
      continue;
    }
    if (awaitsResult) edits.wrap(argument, `${names.step}(${names.token},`, `,${Step.suspend})`);
    const closed = noteResult(argument, argument, edits, names);
    if (closed || awaitsResult) edits.terminate(path);
  }
}

/** Assigns `value`, which fills `span`, to the result variable. Tells whether text follows it. */
export function noteResult(
  value: ast.Expression,
  span: Span,
  edits: Edits,
  { result }: InjectedNames,
): boolean {
  const takesName = isFunctionExpression(value) || value.type === "ClassExpression";
  const needsParentheses = takesName || value.type === "SequenceExpression";
  // V8 names functions in stack frames after the variable they flow to, unless it is in parentheses.
  const target = `(${result})=`;
  if (needsParentheses) edits.wrap(span, `${target}(${takesName ? "0," : ""}`, ")");
  else edits.wrap(span, target, "");
  return needsParentheses;
}
