import type { Config } from "./types.js";

/** `over` wins key by key, in `trace` too; its rules follow those of `base`. */
export function mergeConfigs(base: Config, over: Config): Config {
  const merged = { ...base, ...over };
  if (base.rules && over.rules) merged.rules = [...base.rules, ...over.rules];
  if (base.trace && over.trace) merged.trace = { ...base.trace, ...over.trace };
  if (base.trace?.mask && over.trace?.mask) {
    merged.trace!.mask = [...new Set([...base.trace.mask, ...over.trace.mask])];
  }
  // These two can be written in either place; the later config must win whichever it uses.
  for (const key of ["level", "format"] as const) {
    if (over[key] !== undefined && merged.trace?.[key] !== undefined) {
      merged.trace = { ...merged.trace };
      delete merged.trace[key];
    } else if (over.trace?.[key] !== undefined) delete merged[key];
  }
  return merged;
}
