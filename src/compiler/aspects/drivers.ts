import type * as ast from "acorn";
import type { Namer } from "../names/identity.js";
import type { FunctionFacts, PathTo } from "../parse/facts.js";
import { lastOf } from "../parse/syntax.js";
import { loweringOf } from "../plan/lowering.js";

/**
 * An async function that was compiled to a generator is traced there, since that has its parameters.
 * Advice needs the promise, which only the code that drives the generator gives.
 */
export type Driver = { wrapper: FunctionFacts } | { helper: PathTo<ast.CallExpression> };

export function driverOf(
  fn: FunctionFacts,
  factsOf: (node: ast.AnyNode | undefined) => FunctionFacts | undefined,
  namer: Namer,
): Driver | undefined {
  if (fn.node.async || fn.node.type !== "FunctionExpression") return undefined;
  // tsc's and esbuild's `function f() { return __awaiter(this, arguments, …, function* (a) {…}) }`
  if (fn.outer && loweringOf(fn.outer, factsOf)?.body === fn) return { wrapper: fn.outer };
  // Babel's and swc's `_asyncToGenerator(function* (a) {…})`, perhaps with regenerator's mark between.
  for (const path of [fn.up, fn.up.up]) {
    if (path?.node.type !== "CallExpression" || path.node.arguments.length !== 1) break;
    if (/async_?to_?generator/i.test(helperName(path.node.callee, namer))) {
      return { helper: path as PathTo<ast.CallExpression> };
    }
  }
  return undefined;
}

function helperName(callee: ast.AnyNode, namer: Namer): string {
  if (callee.type === "SequenceExpression") return helperName(lastOf(callee), namer);
  if (callee.type === "MemberExpression") return helperName(callee.object, namer);
  return callee.type === "Identifier" ? `${callee.name} ${namer.nameOf(callee)}` : "";
}
