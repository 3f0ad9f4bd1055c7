import { setFlagsFromString } from "node:v8";

/** Below this much code, the optimiser has too little to do for its flags to matter. */
const WORTHWHILE_BYTES = 1_000_000;
/** V8 complains of a flag that it does not know, so later versions are left as they are. */
const LAST_KNOWN_V8 = 13;

let isAllowed = false;

/** V8's flags hold for the whole process, so only the command may have them changed. */
export function allowEngineTuning(): void {
  isAllowed = true;
}

/**
 * The optimiser spends seconds on acorn's mutual recursion, on each thread anew. With less inlining
 * its code comes sooner. Where threads fill the cores, it and the collector have none to spare.
 * Together these save a sixth to a quarter of the CPU time of a large weave.
 */
export function engineFlags(bytes: number, threads: number, isOneLarge: boolean): string[] {
  const isKnown = parseInt(process.versions.v8) <= LAST_KNOWN_V8 && !process.versions.bun;
  if (!isAllowed || !isKnown || bytes < WORTHWHILE_BYTES) return [];
  const flags = ["--max-inlined-bytecode-size-cumulative=120"];
  if (threads > 1) flags.push("--no-parallel-scavenge");
  if (threads > 1 && process.version.startsWith("v20.")) flags.push("--interrupt-budget=400000");
  // A script's tree is in use to the end, so a full collection on the way would free little.
  if (isOneLarge) flags.push("--heap-growing-percent=600");
  return flags;
}

/** Any change voids Node's cached code, so a worker that has yet to start would start slowly. */
export function tuneEngine(flags: string[]): void {
  if (flags.length > 0) setFlagsFromString(flags.join(" "));
}
