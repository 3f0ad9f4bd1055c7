import type * as ast from "acorn";
import { Step } from "../../runtime/protocol.js";
import type { FunctionFacts } from "../parse/facts.js";
import { isFunctionExpression } from "../parse/syntax.js";
import type { Edits, Span } from "./edits.js";
import type { InjectedNames } from "./injected-names.js";

/**
 * Turns each `return x` into a jump to the function's one exit. The keyword stays, in a comment.
 * Like `return`, `break` runs the `finally` blocks and closes the iterators that it leaves.
 */
export function breakAtReturns(fn: FunctionFacts, edits: Edits, names: InjectedNames): void {
  if (fn.returns.length === 0) return;
  // The assignment comes first, so that the new statement starts where the old one did.
  const [assign, clear] = [`(${names.result})=/*`, `${names.result}=void 0/*`];
  const jump = `;break ${names.label}}`;
  for (const { node } of fn.returns) {
    const { start, argument } = node;
    edits.wrap(node, "{", jump);
    edits.wrap({ start, end: start + "return".length }, argument ? assign : clear, "*/");
    if (argument) keepWhole(argument, argument, edits);
  }
}

/** Notes the value at each `return`, for the `finally` to report. */
export function noteReturns(fn: FunctionFacts, edits: Edits, names: InjectedNames): void {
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

/**
 * Assigns `value`, which fills `span`, to the result variable. Tells whether text follows it.
 * V8 names functions in stack frames after the variable they flow to, unless it is in parentheses.
 */
export function noteResult(
  value: ast.Expression,
  span: Span,
  edits: Edits,
  { result }: InjectedNames,
): boolean {
  edits.wrap(span, `(${result})=`, "");
  return keepWhole(value, span, edits);
}

/** Keeps an assignment from splitting `a, b`, or from giving a function its name. */
function keepWhole(value: ast.Expression, span: Span, edits: Edits): boolean {
  const takesName = isFunctionExpression(value) || value.type === "ClassExpression";
  const needsParentheses = takesName || value.type === "SequenceExpression";
  if (needsParentheses) edits.wrap(span, takesName ? "(0," : "(", ")");
  return needsParentheses;
}
