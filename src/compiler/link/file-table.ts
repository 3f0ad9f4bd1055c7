import type { WeaveOptions } from "../../config/types.js";
import {
  SiteFlag,
  type FileTable,
  type SiteOptions,
  type SiteRow,
} from "../../runtime/protocol.js";
import type { TracedFunction } from "../plan/plan.js";
import { isConstructor, passesArguments } from "../weave/frames.js";

/** What the runtime needs to know about a file's sites. */
export function fileTable(traced: readonly TracedFunction[], options: WeaveOptions): FileTable {
  const files = new Map<string, number>();
  const optionSets = new Map<string, number>();

  const sites = traced.map((site): SiteRow => {
    const { name, file, line, params } = site.identity;
    const row: SiteRow = [name, indexIn(files, file), line, params.join()];
    const flags = flagsOf(site);
    if (site.options) row.push(flags, indexIn(optionSets, JSON.stringify(site.options)));
    else if (flags) row.push(flags);
    return row;
  });

  const { trace, level = trace?.level, format = trace?.format } = options;
  return {
    files: [...files.keys()],
    sites,
    options: [...optionSets.keys()].map((text) => JSON.parse(text) as SiteOptions),
    settings: { ...trace, level, format },
  };
}

function indexIn(indexes: Map<string, number>, key: string): number {
  if (!indexes.has(key)) indexes.set(key, indexes.size);
  return indexes.get(key)!;
}

const flagsOf = ({ fn, async, lowering }: TracedFunction): number =>
  (async ? SiteFlag.async : 0) |
  (fn.node.generator || (lowering && !async) ? SiteFlag.generator : 0) |
  (isConstructor(fn) ? SiteFlag.construct : 0) |
  (passesArguments(fn) ? SiteFlag.arguments : 0) |
  (lowering ? SiteFlag.lowered : 0);
