/** Knows the functions that compilers make of one `async` function or generator. */
import type * as ast from "acorn";
import type { FunctionNode, FunctionPlace } from "../parse/facts.js";
import {
  type CallPlace,
  isMember,
  parentOf,
  type Place,
  receivingCall,
  resultOf,
} from "./places.js";
import { calleeName, partsOf } from "./references.js";
import type { Spelling } from "./spelling.js";

const RUNS_BODY = /^_+(?:awaiter|async|asyncGenerator)(?:\$?\d+)?$/;
const RUNS_MACHINE = /^_+(?:ts_)?generator(?:\$?\d+)?$/;
const WRAPS_GENERATOR = /^_*(?:async_?to_?generator|wrap_?async_?generator)(?:\$?\d+)?$/i;
const REGENERATOR = /regenerator/i;

/** tsc's `__awaiter(this, void 0, void 0, body)` and esbuild's `__async(this, null, body)`. */
export function isAsyncBody(fn: FunctionPlace, spelling: Spelling): boolean {
  const call = receivingCall(fn)?.node;
  return call !== undefined && fn.outer !== undefined && asyncBodyIn(call, spelling) === fn.node;
}

function asyncBodyIn(call: CallPlace["node"], spelling: Spelling): FunctionNode | undefined {
  const { length } = call.arguments;
  const body = call.arguments[length - 1];
  if (length < 3 || length > 4 || body?.type !== "FunctionExpression") return undefined;
  if (RUNS_BODY.test(calleeName(call, spelling))) return body;
  // Minified, the helper is known by what it is given.
  const [receiver, , promise] = call.arguments;
  if (receiver!.type !== "ThisExpression" && !isNothing(receiver!)) return undefined;
  if (length === 4 && !isNothing(promise!) && promise!.type !== "Identifier") return undefined;
  return body.generator || returnsMachine(body) ? body : undefined;
}

const isNothing = (node: ast.AnyNode): boolean =>
  (node.type === "UnaryExpression" && node.operator === "void") ||
  (node.type === "Literal" && node.raw === "null");

function returnsMachine(node: FunctionNode): boolean {
  const result = resultOf(node);
  return result?.type === "CallExpression" && machineIn(result) !== undefined;
}

/** The step function in tsc's `__generator(this, function (state) {…})`, by its shape. */
function machineIn(call: CallPlace["node"]): FunctionNode | undefined {
  const [receiver, step] = call.arguments;
  if (call.arguments.length !== 2 || receiver!.type !== "ThisExpression") return undefined;
  if (step!.type !== "FunctionExpression" || step.params.length > 1) return undefined;
  const last = step.body.body.at(-1);
  if (last?.type === "SwitchStatement")
    return isMember(last.discriminant, "label") ? step : undefined;
  const result = resultOf(step);
  const opcode = result?.type === "ArrayExpression" ? result.elements[0] : undefined;
  return opcode?.type === "Literal" && opcode.value === 2 ? step : undefined;
}

/** The step function of tsc's or regenerator's state machine. */
export function isMachine(fn: FunctionPlace, spelling: Spelling): boolean {
  const call = receivingCall(fn)?.node;
  if (call === undefined || fn.outer === undefined || fn.node.type !== "FunctionExpression")
    return false;
  if (machineIn(call) === fn.node || isRegenerator(call, ["wrap", "w"], spelling)) return true;
  return call.arguments.length === 2 && RUNS_MACHINE.test(calleeName(call, spelling));
}

function isRegenerator(
  { callee }: CallPlace["node"],
  methods: string[],
  spelling: Spelling,
): boolean {
  if (!methods.some((method) => isMember(callee, method))) return false;
  return partsOf(callee, spelling).some((part) => REGENERATOR.test(part));
}

/** For the generator in Babel's `_asyncToGenerator(…)` or regenerator's `mark(…)`: that call. */
export function generatorWrapping(fn: FunctionPlace, spelling: Spelling): CallPlace | undefined {
  let call = receivingCall(fn);
  if (call?.node.arguments.length !== 1 || fn.node.type !== "FunctionExpression") return undefined;
  const marked = isRegenerator(call.node, ["mark", "m"], spelling) ? call : undefined;
  if (marked) call = receivingCall(marked);
  return isWrapping(call?.node, spelling) ? call : marked;
}

/** terser turns Babel's wrapper into `(_load = wrapping, function () {…})`; this finds that pair. */
export function forwardedBy(wrapping: CallPlace): Place | undefined {
  if (wrapping.up.node.type !== "AssignmentExpression") return undefined;
  const pair = parentOf(parentOf(wrapping));
  const last = pair.node.type === "SequenceExpression" ? pair.node.expressions.at(-1) : undefined;
  return last?.type === "FunctionExpression" ? pair : undefined;
}

/** Babel's `function load(_x) { return _load.apply(this, arguments) }`, and that `_load`. */
export function isForwarder({ node }: FunctionPlace, spelling: Spelling): boolean {
  const result = resultOf(node);
  if (result?.type !== "CallExpression" || !isMember(result.callee, "apply")) return false;
  const passed = result.arguments[1];
  if (passed?.type !== "Identifier" || passed.name !== "arguments") return false;
  const { object } = result.callee;
  if (isWrapping(object, spelling) || startsWithWrapping(node, object, spelling)) return true;
  if (node.body.type !== "BlockStatement" || node.body.body.length > 1) return false;

  const target = partsOf(object, spelling).join(".").replace(/\d+$/, "");
  const names = node.params.map((param) => partsOf(param, spelling).join());
  if (!target.startsWith("_") || !names.every((name) => /^_x\d*$/.test(name))) return false;
  const own = node.id && spelling.variable(node.id).replace(/\d+$/, "");
  return names.length > 0 || target === "_ref" || target === `_${own}`;
}

/** Whether its first statement, or `merged` if a minifier moved it there, keeps a wrapped generator. */
export function startsWithWrapping(
  { body }: FunctionNode,
  merged: ast.AnyNode | undefined,
  spelling: Spelling,
): boolean {
  const statements = body.type === "BlockStatement" ? body.body : [];
  let first = statements.length === 2 || statements.length === 3 ? statements[0] : merged;
  if (first?.type === "ExpressionStatement") first = first.expression;
  if (first?.type === "AssignmentExpression") first = first.right;
  else if (first?.type === "VariableDeclaration") first = first.declarations[0]!.init ?? undefined;
  else return false;
  return isWrapping(first, spelling);
}

const isWrapping = (node: ast.AnyNode | undefined, spelling: Spelling): boolean =>
  node?.type === "CallExpression" && WRAPS_GENERATOR.test(calleeName(node, spelling));
