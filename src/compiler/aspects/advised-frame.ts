import type { TracedFunction } from "../plan/plan.js";
import type { Frame } from "../weave/body.js";
import { isConstructor } from "../weave/frames.js";
import type { Writer } from "./writer.js";

/** Adds advice to the `try` that traces a function, so that the body stays where it is. */
export function advisedFrame(
  { fn, async }: TracedFunction,
  frame: Frame,
  index: number,
  writer: Writer,
): Frame {
  const { handle, prefix, error, result } = writer.names;
  const { node } = fn;
  const visit = `${prefix}v`;
  const bound = `[${fn.bindings.map(({ name }) => name).join()}]`;
  const args = node.type === "ArrowFunctionExpression" ? bound : "arguments";
  const begin = `${writer.isReady}&&${handle}.aspects.begin(${index},()=>this,${args},${bound})`;
  const isLowered = async && !node.async && !node.generator;
  const refuse = isLowered ? `return(async()=>{throw ${error}})()` : `throw ${error}`;
  const end = `${visit}&&${visit}.end(${result})`;
  const canWait = !node.generator && !isConstructor(fn);
  return {
    before: `${frame.before}try{var ${visit}=${begin}}catch(${error}){${frame.onThrow};${frame.onExit};${refuse}}`,
    onThrow: `${frame.onThrow};${visit}&&${visit}.fail(${error})`,
    onExit: `${frame.onExit};${canWait ? `if(${visit}=${end})return ${visit}` : end}`,
  };
}
