import type { WeaveOptions } from "../../config/types.js";
import { SiteFlag, type FileTable, type SiteOptions } from "../../runtime/protocol.js";
import type { PlannedJoin } from "../aspects/aspect-plan.js";
import type { TracedFunction } from "../plan/plan.js";
import { isConstructor, passesArguments } from "../weave/frames.js";

/** What the runtime needs to know about a file's sites: its functions, then its joins. */
export function fileTable(
  traced: readonly TracedFunction[],
  joins: readonly PlannedJoin[],
  options: WeaveOptions,
): FileTable {
  const sites = [
    ...traced.map((site) => ({ place: site.identity, flags: flagsOf(site), own: site.options })),
    ...joins.map((it) => {
      const flags = it.join.kind === "constructor" ? SiteFlag.construct : 0;
      return { place: it, flags, own: it.options };
    }),
  ];
  const files = new Map<string, number>();
  const optionSets = new Map<string, number>();
  const optionIndexes: FileTable["optionIndexes"] = {};
  sites.forEach(({ own }, index) => {
    if (own) optionIndexes[index] = indexIn(optionSets, JSON.stringify(own));
  });

  const { trace, level = trace?.level, format = trace?.format } = options;
  return {
    names: sites.map(({ place }) => place.name),
    fileIndexes: sites.map(({ place }) => indexIn(files, place.file)),
    lineSteps: sites.map(({ place }, index) => place.line - (sites[index - 1]?.place.line ?? 0)),
    params: sites.map(({ place }) => place.params.join()),
    flags: sites.map(({ flags }) => flags),
    optionIndexes,
    files: [...files.keys()],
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
