import type { Tree } from "../input/read-tree.js";
import type { Draft } from "../output/draft.js";
import { pacer } from "../pacer.js";
import type { Run } from "../run.js";
import { processScripts } from "./process-scripts.js";
import { reuse, type Earlier } from "./reuse.js";
import type { Batch, Outcome, Script } from "./task.js";

export interface ScriptWork {
  run: Run;
  tree: Tree;
  batch: Batch;
  draft: Draft;
  earlier?: Earlier | undefined;
}

/** Adds the woven scripts and their maps to the draft. The result is in the order of `scripts`. */
export async function weaveScripts(
  work: ScriptWork,
  scripts: Script[],
): Promise<Map<Script, Outcome>> {
  const { entries } = work.tree;
  for (const script of scripts) {
    const beside = entries.get(`${script.outPath}.map`);
    if (beside?.kind === "folder") script.outMapPath ??= spareMapPath(work.tree, script);
  }
  const outcomes = await addToDraft(work, scripts);

  // Scripts that shared one map now differ, so each needs its own.
  const rivals = scriptsWithContestedMaps(outcomes);
  for (const script of rivals) {
    for (const { path } of outcomes.get(script)?.outputs ?? []) work.draft.drop(path);
    script.outMapPath = spareMapPath(work.tree, script);
  }
  if (rivals.length === 0) return outcomes;
  return new Map([...outcomes, ...(await addToDraft(work, rivals))]);
}

async function addToDraft(
  { run, batch, draft, earlier }: ScriptWork,
  scripts: Script[],
): Promise<Map<Script, Outcome>> {
  const reused = new Map<Script, Outcome>();
  const pause = pacer(run.signal);
  for (const script of earlier === undefined ? [] : scripts) {
    const outcome = earlier && reuse(batch, script, earlier);
    if (outcome !== undefined) reused.set(script, outcome);
    await pause();
  }
  const changed = scripts.filter((script) => !reused.has(script));
  const fresh = await processScripts(batch, changed, run);

  const outcomes = new Map<Script, Outcome>();
  for (const script of scripts) {
    const outcome = (reused.get(script) ?? fresh.get(script)) as Outcome;
    const paths = reused.has(script) ? draft.kept : draft.staged;
    for (const { path } of outcome.outputs) paths.add(path);
    outcomes.set(script, outcome);
  }
  return outcomes;
}

function scriptsWithContestedMaps(outcomes: Map<Script, Outcome>): Script[] {
  const writtenMap = ({ outputs }: Outcome): string | undefined => outputs[1]?.path;
  const claims = new Map<string | undefined, number>();
  for (const outcome of outcomes.values()) {
    const path = writtenMap(outcome) ?? outcome.inputMap;
    if (path !== undefined) claims.set(path, (claims.get(path) ?? 0) + 1);
  }
  return [...outcomes]
    .filter(([, outcome]) => (claims.get(writtenMap(outcome)) ?? 0) > 1)
    .map(([script]) => script);
}

function spareMapPath({ entries }: Tree, { outPath }: Script): string {
  let path = `${outPath}.map`;
  for (let number = 2; entries.has(path); number++) path = `${outPath}.${number}.map`;
  return path;
}
