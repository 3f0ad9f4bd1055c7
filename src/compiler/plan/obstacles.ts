import type * as ast from "acorn";
import type { FunctionStatus } from "../job.js";
import type { FunctionFacts, FunctionNode } from "../parse/facts.js";
import {
  directivesOf,
  finalResult,
  isFunctionExpression,
  isMember,
  isNamed,
  propertyName,
} from "../parse/syntax.js";

export interface LeftOut {
  status: Exclude<FunctionStatus, "woven">;
  reason: string;
}

const ASM: LeftOut = { status: "unsafe", reason: "asm.js allows no added code" };
const WITH: LeftOut = { status: "unsafe", reason: "a `with` object would see the added names" };
const EXPORT: LeftOut = {
  status: "excluded",
  reason: "a bundler's export, which Node reads as text",
};

/** Why a function must stay as it is, whatever the user selects. `outer` is the same for its outer. */
export function obstacleTo(
  fn: FunctionFacts,
  outer: LeftOut | undefined,
  code: string,
): LeftOut | undefined {
  if (outer === ASM || outer === EXPORT) return outer;
  if (directivesOf(fn.node.body).some(({ directive }) => directive === "use asm")) return ASM;
  if (isExportGetter(fn) || isReexportLoop(fn, code)) return EXPORT;
  return fn.touchesWith ? WITH : undefined;
}

function isExportGetter({ node, up }: FunctionFacts): boolean {
  const object = up.up?.node;
  const call = up.up?.up;
  if (object?.type !== "ObjectExpression" || call?.node.type !== "CallExpression") return false;
  if (!onlyReads(node)) return false;
  const { callee, arguments: args } = call.node;
  const target = args[0];

  if (propertyName(callee) === "defineProperty") {
    return isNamed(target, "exports") || isMember(target, "module", "exports");
  }
  // esbuild's and swc's `__export(target, { name: () => name })`, and webpack's `require.d(…)`.
  const user = call.up?.node.type;
  return (
    (callee.type === "Identifier" || propertyName(callee) === "d") &&
    (user === "ExpressionStatement" || user === "SequenceExpression") &&
    args.length === 2 &&
    target?.type === "Identifier" &&
    holdsOnlyGetters(object)
  );
}

/** Looks at the ends alone: this is asked once for each of what may be thousands of exports. */
const holdsOnlyGetters = ({ properties }: ast.ObjectExpression): boolean =>
  [...properties.slice(0, 4), ...properties.slice(-4)].every(
    (part) => part.type === "Property" && isFunctionExpression(part.value) && onlyReads(part.value),
  );

function onlyReads(node: FunctionNode): boolean {
  if (node.params.length > 0 || node.async || node.generator) return false;
  if (node.body.type === "BlockStatement" && node.body.body.length !== 1) return false;
  const result = finalResult(node);
  const variable = result?.type === "MemberExpression" ? result.object : result;
  return variable?.type === "Identifier";
}

/** Babel's and Rollup's `export *`: `Object.keys(other).forEach(function (key) { … exports … })`. */
function isReexportLoop({ node, up, outer }: FunctionFacts, code: string): boolean {
  if (outer || up.node.type !== "CallExpression") return false;
  const { callee } = up.node;
  return (
    callee.type === "MemberExpression" &&
    propertyName(callee) === "forEach" &&
    callee.object.type === "CallExpression" &&
    isMember(callee.object.callee, "Object", "keys") &&
    /["']default["'][^]*\bexports\b/.test(code.slice(node.start, node.end))
  );
}
