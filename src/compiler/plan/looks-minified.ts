import type { Lines } from "../parse/lines.js";
import type { TracedFunction } from "./plan.js";

const FEWEST_TO_TELL = 4;

/** Nearly all parameters have one or two letters, and the functions crowd on few lines. */
export function looksMinified(traced: readonly TracedFunction[], lines: Lines): boolean {
  if (traced.length < lines.starts.length) return false;
  const params = traced.flatMap(({ identity }) => identity.params);
  const short = params.filter((name) => name.length <= 2);
  return params.length >= FEWEST_TO_TELL && short.length >= params.length * 0.9;
}
