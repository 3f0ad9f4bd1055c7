import type { TracedFunction } from "./plan.js";

const FEWEST_TO_TELL = 2;
const MOST = 0.8;

/** Most parameters have one or two letters, and most functions have no space before their body. */
export function looksMinified(traced: readonly TracedFunction[], code: string): boolean {
  const tight = traced.filter(({ fn }) => /[)>]/.test(code[fn.node.body.start - 1]!));
  if (tight.length < traced.length * MOST) return false;
  const params = traced.flatMap(({ identity }) => identity.params);
  const short = params.filter((name) => name.length <= 2);
  return params.length >= FEWEST_TO_TELL && short.length >= params.length * MOST;
}
