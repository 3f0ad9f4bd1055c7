import type { WeaveOptions } from "../../config/types.js";
import {
  SiteFlag,
  type FileTable,
  type SiteOptions,
  type SiteRow,
} from "../../runtime/protocol.js";
import type { PlannedJoin } from "../aspects/aspect-plan.js";
import type { TracedFunction } from "../plan/plan.js";
import { isConstructor, passesArguments } from "../weave/frames.js";

/** What the runtime needs to know about a file's sites: its functions, then its joins. */
export function fileTable(
  traced: readonly TracedFunction[],
  joins: readonly PlannedJoin[],
  options: WeaveOptions,
): FileTable {
  const files = new Map<string, number>();
  const optionSets = new Map<string, number>();

  function rowOf(
    place: Omit<PlannedJoin, "join" | "options">,
    flags: number,
    chosen: SiteOptions | undefined,
  ): SiteRow {
    const { name, file, line, params } = place;
    const row: SiteRow = [name, indexIn(files, file), line, params.join()];
    if (chosen) row.push(flags, indexIn(optionSets, JSON.stringify(chosen)));
    else if (flags) row.push(flags);
    return row;
  }

  const sites = [
    ...traced.map((site) => rowOf(site.identity, flagsOf(site), site.options)),
    ...joins.map((it) =>
      rowOf(it, it.join.kind === "constructor" ? SiteFlag.construct : 0, it.options),
    ),
  ];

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
