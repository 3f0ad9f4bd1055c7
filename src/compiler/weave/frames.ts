import type * as ast from "acorn";
import { ALL_OFF } from "../../runtime/protocol.js";
import type { Lowering } from "../idioms/classify.js";
import type { FunctionFacts, Path } from "../parse/facts.js";
import type { FileKind } from "../plan/file-kind.js";
import type { TracedFunction } from "../plan/plan.js";
import type { Frame } from "./body.js";
import type { InjectedNames } from "./injected-names.js";

/**
 * What a traced function does on its way in and out. Switched off, that is one test each way.
 * The methods' names are fixed, since the runtime of an earlier release may serve this code.
 */
export function callFrame(
  { fn, identity, lowering }: TracedFunction,
  index: number,
  kind: FileKind,
  names: InjectedNames,
): Frame {
  const { handle, site, token, result, error } = names;
  const ready = isHandleReady(names, kind === "module" && isHoistedExportable(fn));
  // The number is written once: all else repeats from function to function, and compresses.
  // The dead call keeps V8 from naming the last anonymous function after this assignment.
  const isOn = `(0&&${site}(),${handle}[${site}=${index}])`;
  const enter = `${handle}.enter(${site}${enterArguments(fn, identity.params)})`;
  const canSuspend = fn.suspensions || lowering;
  const start = canSuspend ? `(${isOn}?${enter}:${handle}.carry())` : `${isOn}&&${enter}`;

  // An error may repeat a secret that was given. But a call that waits must not be made to keep that.
  const given = canSuspend ? [] : givenValues(fn);
  const miss = `${handle}.miss(${site},${error})`;
  const onMiss = given.length > 0 ? `(${handle}.given=[${given.join()}],${miss})` : miss;
  const onThrow = (method: string): string =>
    `${token}?${token}.${method}(${error}):${site}>=0&&${onMiss}`;
  return {
    before: `var ${site},${result},${token}=typeof ${ALL_OFF}=="undefined"&&${ready}&&${start}${fn.suspensions ? stepVariable(names) : ""};`,
    onThrow: onThrow("fail"),
    onExit: exitStatement(fn, names),
    onThrowAndExit: needsFinally(fn) ? undefined : onThrow("abort"),
  };
}

/**
 * A function's text may be sent to where there is no runtime. And in an import cycle, a function
 * `mayRunEarly`, before its module's first line has made the handle.
 */
export function isHandleReady({ handle, setUp }: InjectedNames, mayRunEarly: boolean): string {
  const exists = `typeof ${handle}!="undefined"`;
  return mayRunEarly ? `(${exists}||typeof ${setUp}!="undefined"&&${setUp}())` : exists;
}

/**
 * A generator can be closed at any `yield`. And a `return` in `finally` can itself be cancelled,
 * which would bring back an earlier result that the one variable no longer holds.
 */
const needsFinally = (fn: FunctionFacts): boolean =>
  fn.node.generator || isConstructor(fn) || (fn.hasTry && fn.returns.some(isInFinally));

function isInFinally(path: Path): boolean {
  for (let at = path; !at.node.type.includes("Function"); at = at.up!) {
    if (at.up!.node.type === "TryStatement" && at.up!.node.finalizer === at.node) return true;
  }
  return false;
}

/** The callback that holds a lowered function's body goes on with that function's token. */
export function continuationFrame({ body, form }: Lowering, names: InjectedNames): Frame {
  const { token, result, error, step } = names;
  const machine = form === "machine" ? `,${body.bindings[0]!.name}` : "";
  return {
    before: `var ${result}${stepVariable(names)};${step}(${token});`,
    onThrow: `${token}&&${token}.fail(${error})`,
    onExit: `${token}&&${token}.proceed(${result}${machine})`,
  };
}

export const isConstructor = ({ node, up }: FunctionFacts): boolean =>
  up.node.type === "MethodDefinition" && up.node.kind === "constructor" && up.node.value === node;

export const passesArguments = ({ node, usesArguments }: FunctionFacts): boolean =>
  usesArguments && node.params.at(-1)?.type !== "RestElement";

const stepVariable = ({ step, handle }: InjectedNames): string =>
  `,${step}=typeof ${handle}!="undefined"?${handle}.step:(_,value)=>value`;

const isHoistedExportable = ({ node, outer }: FunctionFacts): boolean =>
  !outer && node.type === "FunctionDeclaration";

const isDerivedConstructor = (fn: FunctionFacts): boolean =>
  isConstructor(fn) && Boolean((fn.up.up?.up?.node as ast.Class).superClass);

function passesThis(fn: FunctionFacts): boolean {
  const { node, up } = fn;
  const isMethod = up.node.type === "MethodDefinition" && up.node.value === node;
  return (isMethod || fn.usesThis) && !isDerivedConstructor(fn);
}

const givenValues = (fn: FunctionFacts): string[] => [
  ...fn.bindings.map(({ name }) => name),
  ...(passesArguments(fn) ? ["arguments"] : []),
  ...(passesThis(fn) ? ["this"] : []),
];

/** Those after the site's number, each with its comma. */
function enterArguments(fn: FunctionFacts, params: string[]): string {
  // Compiled to ES5, a parameter with a default is no longer in the list.
  const values = params.map((_, index) => fn.bindings[index]?.name ?? `arguments[${index}]`);
  if (passesArguments(fn)) values.push("arguments");
  if (passesThis(fn)) return `,[${values.join()}],this`;
  return values.length > 0 ? `,[${values.join()}]` : "";
}

function exitStatement(fn: FunctionFacts, { token, result }: InjectedNames): string {
  if (!isConstructor(fn)) return `${token}&&${token}.exit(${result})`;
  if (!isDerivedConstructor(fn)) return `${token}&&${token}.exit(${result}||this)`;
  // Reading `this` throws if `super()` never returned.
  return `if(${token}){try{${result}=${result}||this}catch{}${token}.exit(${result})}`;
}
