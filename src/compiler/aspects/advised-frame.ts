import type { Join } from "../../runtime/aspects/protocol.js";
import type { FunctionFacts } from "../parse/facts.js";
import type { Frame } from "../weave/body.js";
import type { Writer } from "./writer.js";

/** Adds advice to the `try` that traces a function, so that the body stays where it is. */
export function advisedFrame(
  fn: FunctionFacts,
  frame: Frame,
  index: number,
  { kind }: Join,
  writer: Writer,
): Frame {
  const { handle, prefix, error, result } = writer.names;
  const { node } = fn;
  const visit = `${prefix}v`;
  const bound = `[${fn.bindings.map(({ name }) => name).join()}]`;
  const args = node.type === "ArrowFunctionExpression" ? bound : "arguments";
  const begin = `${writer.isReady}&&${handle}.aspects.begin(${index},()=>this,${args},${bound})`;
  const isLowered = kind === "async" && !node.async;
  const refuse = isLowered ? `return(async()=>{throw ${error}})()` : `throw ${error}`;
  const end = `${visit}&&${visit}.end(${result})`;
  const canWait = kind !== "generator" && kind !== "constructor";
  return {
    before: `${frame.before}try{var ${visit}=${begin}}catch(${error}){${frame.onThrow};${frame.onExit};${refuse}}`,
    onThrow: `${frame.onThrow};${visit}&&${visit}.fail(${error})`,
    onExit: `${frame.onExit};${canWait ? `if(${visit}=${end})return ${visit}` : end}`,
  };
}
