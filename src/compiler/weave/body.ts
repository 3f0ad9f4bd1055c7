import type { FunctionFacts } from "../parse/facts.js";
import { arrowBodyStart, directivesOf } from "../parse/syntax.js";
import type { Edits } from "./edits.js";
import { keepHoisting } from "./hoisting.js";
import type { InjectedNames } from "./injected-names.js";
import { noteResult, weaveReturns } from "./returns.js";
import { weaveSuspensions } from "./suspensions.js";

/** The statements that go around a body. */
export interface Frame {
  before: string;
  onThrow: string;
  onExit: string;
}

/** Puts a function's body in `try`, where it stands, so that nothing about the function changes. */
export function weaveBody(
  fn: FunctionFacts,
  frame: Frame,
  edits: Edits,
  names: InjectedNames,
): void {
  const { node, up } = fn;
  const { body } = node;
  const { error, result } = names;
  const open = `${frame.before}try{`;
  const close = `}catch(${error}){${frame.onThrow};throw ${error}}finally{${frame.onExit}}`;

  if (body.type === "BlockStatement") {
    const directive = directivesOf(body).at(-1);
    const span = { start: directive?.end ?? body.start + 1, end: body.end - 1 };
    // A `finally` can cancel a `return`, after which the body may run to its end.
    const forget = fn.hasTry && fn.returns.length > 0 ? `;${result}=void 0` : "";
    edits.wrap(span, directive ? `;${open}` : open, forget + close, node.start);
    keepHoisting(fn, span, edits, names.prefix);
  } else {
    const span = { start: arrowBodyStart(edits.code, node), end: node.end };
    edits.wrap(span, `{${open}`, `${close}}`, node.start);
    edits.wrap(span, "return", "", body.start);
    noteResult(body, span, edits, names);
    edits.terminate({ node, up });
  }
  weaveReturns(fn, edits, names);
  weaveSuspensions(fn, edits, names);
}
