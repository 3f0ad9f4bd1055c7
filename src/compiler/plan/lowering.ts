/**
 * Compilers turn an async function or a generator into a plain function that hands its body to a
 * helper. The helpers' names do not outlive minifying, so these go by shape.
 */
import type * as ast from "acorn";
import type { FunctionFacts } from "../parse/facts.js";
import { finalResult, isMember, lastOf, propertyName } from "../parse/syntax.js";

export interface Lowering {
  /** The callback that holds the body. */
  body: FunctionFacts;
  /**
   * `coroutine`: the callback is a generator, or a lowered one, that runs the whole body.
   * `machine`: it is called once for each step.
   */
  form: "coroutine" | "machine";
}

type FactsOf = (node: ast.AnyNode | undefined) => FunctionFacts | undefined;

export function loweringOf(fn: FunctionFacts, factsOf: FactsOf): Lowering | undefined {
  if (fn.suspensions || fn.returns.length > 1) return undefined;
  const call = finalResult(fn.node);
  if (call?.type !== "CallExpression") return undefined;
  const { callee, arguments: args } = call;

  const first = factsOf(args[0]);
  if (first && isRegeneratorStep(callee, first)) return { body: first, form: "machine" };

  // Babel's `_asyncToGenerator(function* () { … })()`, or the same with regenerator's mark.
  if (args.length === 0 && callee.type === "CallExpression" && callee.arguments.length === 1) {
    const [only] = callee.arguments;
    const body = factsOf(only?.type === "CallExpression" ? only.arguments[0] : only);
    const fits = body?.bindings.length === 0 && isCoroutine(body, factsOf);
    return fits ? { body, form: "coroutine" } : undefined;
  }

  const body = factsOf(args.at(-1));
  if (!body || !args.slice(0, -1).every(isContext)) return undefined;
  const isOfThis = args.length === 2 && args[0]?.type === "ThisExpression";
  if (isOfThis && isTscStep(body)) return { body, form: "machine" };
  const fits = isAwaiterCall(args) && isCoroutine(body, factsOf);
  return fits ? { body, form: "coroutine" } : undefined;
}

const isCoroutine = (fn: FunctionFacts, factsOf: FactsOf): boolean =>
  (fn.node.generator && !fn.node.async) || loweringOf(fn, factsOf)?.form === "machine";

const isNothing = (node: ast.AnyNode | undefined): boolean =>
  (node?.type === "Literal" && node.value === null) ||
  (node?.type === "UnaryExpression" && node.operator === "void");

/** The receiver, the promise class, or the arguments, which in ES5 a helper may put together. */
const CONTEXT_TYPES = ["ThisExpression", "Identifier", "ArrayExpression", "CallExpression"];

const isContext = (node: ast.AnyNode): boolean =>
  isNothing(node) || CONTEXT_TYPES.includes(node.type);

/** tsc's `__awaiter` takes four arguments, and esbuild's `__async` three. */
const isAwaiterCall = (args: readonly ast.AnyNode[]): boolean =>
  (args.length === 3 || args.length === 4) &&
  args.some((arg) => isNothing(arg) || arg.type === "ThisExpression");

const takesMachine = ({ node, suspensions }: FunctionFacts): boolean =>
  node.type === "FunctionExpression" &&
  !suspensions &&
  node.params.length === 1 &&
  node.params[0]?.type === "Identifier";

/** `function (_a) { … return [2, value]; }` */
function isTscStep(fn: FunctionFacts): boolean {
  const isInstruction = (node: ast.Expression): boolean => {
    const result = lastOf(node);
    if (result.type === "ConditionalExpression") return isInstruction(result.alternate);
    const opcode = result.type === "ArrayExpression" ? result.elements[0] : undefined;
    return opcode?.type === "Literal" && typeof opcode.value === "number";
  };
  if (!takesMachine(fn)) return false;
  if (fn.returns.length === 0) return lastStatement(fn)?.type === "ThrowStatement";
  return fn.returns.every(({ node }) => node.argument && isInstruction(node.argument));
}

const lastStatement = ({ node: { body } }: FunctionFacts): ast.Statement | undefined =>
  body.type === "BlockStatement" ? body.body.at(-1) : undefined;

/** `regenerator.wrap(function (context) { while (1) switch (…) { … } })` */
function isRegeneratorStep(callee: ast.AnyNode, fn: FunctionFacts): boolean {
  const method = propertyName(callee);
  if (method !== "wrap" && method !== "w") return false;
  const loop = lastStatement(fn);
  if (loop?.type !== "WhileStatement" && loop?.type !== "ForStatement") return false;
  return takesMachine(fn) && (!loop.test || loop.test.type === "Literal");
}

/** The values in regenerator's `return context.a(2, value)`, which it keeps out of sight. */
export function hiddenResults({ body, form }: Lowering): ast.AnyNode[] {
  if (form !== "machine") return [];
  return body.returns.flatMap(({ node }) => {
    const call = node.argument && lastOf(node.argument);
    if (call?.type !== "CallExpression" || !isMember(call.callee, body.bindings[0]!.name, "a"))
      return [];
    const [opcode, value] = call.arguments;
    return opcode?.type === "Literal" &&
      opcode.value === 2 &&
      value &&
      value.type !== "SpreadElement"
      ? [value]
      : [];
  });
}
