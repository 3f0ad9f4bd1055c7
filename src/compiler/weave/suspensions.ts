import type * as ast from "acorn";
import { Step } from "../../runtime/protocol.js";
import type { FunctionFacts, Path, PathTo } from "../parse/facts.js";
import { framePosition } from "../parse/syntax.js";
import type { Edits } from "./edits.js";
import type { InjectedNames } from "./injected-names.js";

/** Marks each place where a call leaves the stack or comes back, and adds no tick. */
export function weaveSuspensions(fn: FunctionFacts, edits: Edits, names: InjectedNames): void {
  const step = `${names.step}(${names.token}`;
  const resume = `${step});`;
  const suspend = `${step},0,${Step.suspend})`;

  function markOperand(operand: ast.Expression, how: number): void {
    const isSequence = operand.type === "SequenceExpression";
    const [open, close] = isSequence ? ["(", ")"] : ["", ""];
    // The frame of a `yield*` points at its operand, which is now this call.
    const anchor = framePosition(edits.code, operand);
    edits.wrap(operand, `${step},${open}`, `${close},${how})`, anchor);
  }

  function markExpression(path: PathTo<ast.AwaitExpression | ast.YieldExpression>): void {
    const { node } = path;
    edits.terminate(path);
    // V8 quotes code in errors. With `?.` it still says "(intermediate value)", as it did.
    const open = `${names.step}?.(${names.token},`;
    edits.wrap(node, open, node.argument ? ")" : ` ${step},void 0,${Step.suspend}))`);
    const delegates = node.type === "YieldExpression" && node.delegate;
    if (node.argument) markOperand(node.argument, delegates ? Step.delegate : Step.suspend);
  }

  function markLoop(loop: ast.ForOfStatement, up: Path): void {
    let labelled: ast.Node = loop;
    for (; up.node.type === "LabeledStatement"; up = up.up!) labelled = up.node;
    edits.wrap(labelled, "try{", `}finally{${resume}}`);
    markOperand(loop.right, Step.delegate);
    edits.wrap(loop.body, `try{${resume}`, `}finally{${suspend}}`);
  }

  /** Disposal runs last to first, so one resource on each side brackets the hidden `await`. */
  function markDisposal(declaration: ast.VariableDeclaration, up: Path): void {
    if (up.node.type !== "BlockStatement") return;
    const marker = (side: string, how: number): string =>
      `using ${names.prefix}${side}${declaration.start}=` +
      `${names.token}?${names.token}.onDispose(${how}):null;`;
    edits.wrap(declaration, marker("a", Step.resume), `;${marker("b", Step.suspend)}`);
  }

  // Statements first: one can share its span with the semicolon that an expression adds.
  for (const { node, up } of fn.suspensions ?? []) {
    if (node.type === "ForOfStatement") markLoop(node, up);
    if (node.type === "VariableDeclaration") markDisposal(node, up);
    if (node.type !== "TryStatement") continue;
    for (const block of [node.handler?.body, node.finalizer]) {
      if (block) edits.wrap({ start: block.start + 1, end: block.end - 1 }, resume, "");
    }
  }
  for (const { node, up } of fn.suspensions ?? []) {
    if (node.type === "AwaitExpression" || node.type === "YieldExpression") {
      markExpression({ node, up });
    }
  }
}
