/** The compiler's phases in order: parse, read the map, name, select, plan; link, weave, write. */
import type { Node } from "acorn";
import { alreadyWoven, minifiedWithoutMap, tooDeep } from "../diagnostics/compiler-problems.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { ownCodeUnknown } from "../diagnostics/origin-problems.js";
import type { AspectPlan } from "./aspects/aspect-plan.js";
import type { PlannedAspects } from "./aspects/plan-aspects.js";
import { identifyFile } from "./identify-file.js";
import type { Compiled, Job, WovenFile } from "./job.js";
import { insertPrelude } from "./link/head.js";
import { linkRuntime } from "./link/link-runtime.js";
import { isLoadedAlone } from "./link/lone-files.js";
import { writeTables } from "./link/tables.js";
import type { InputMap } from "./map/input-map.js";
import { writeOutput, type OutputEdits } from "./map/write-output.js";
import { explainFailure } from "./parse/explain-failure.js";
import type { FileFacts } from "./parse/facts.js";
import { parseProgram, type Parsed } from "./parse/parse-program.js";
import { scanWithinStack } from "./parse/scan.js";
import { briefly, isUnguided } from "./plan/brief-functions.js";
import { fileKind } from "./plan/file-kind.js";
import { isMinified } from "./plan/minified.js";
import { findOwnText } from "./plan/own-text/find-own-text.js";
import { selectorWarnings } from "./plan/own-text/selector-warnings.js";
import { planFunctions, renamedClasses } from "./plan/plan-functions.js";
import type { Plan } from "./plan/plan.js";
import { viewsOfFields } from "./select/annotated-parts.js";
import { excludedFile } from "./select/path-filter.js";
import { createSelector } from "./select/selector.js";
import type { Lines, SourceFile } from "./source-file.js";
import { Edits } from "./weave/edits.js";
import { injectedNames } from "./weave/injected-names.js";
import { weavePlan } from "./weave/weave-plan.js";

/** Weaves one file. */
export async function compile(job: Job): Promise<Compiled> {
  const { result, edits } = await findEdits(job);
  if (!edits) return result;
  const { imports, insertions } = edits;
  return { ...result, woven: { ...writeOutput(edits), imports, insertions } };
}

/** Nothing in its result leads to the syntax tree, so that can be freed as the output is written. */
async function findEdits(job: Job): Promise<{ result: Compiled; edits: FileEdits | undefined }> {
  const { result, planned } = await analyse(job);
  return { result, edits: planned && (await generate(job, planned)) };
}

/** Tells what `compile` would do, and edits nothing. */
export async function inspect(job: Job): Promise<Compiled> {
  return (await analyse(job)).result;
}

interface Analysis {
  result: Compiled;
  /** Absent if there is nothing to weave. */
  planned?: PlannedFile | undefined;
}

interface PlannedFile {
  parsed: Parsed;
  facts: FileFacts;
  lines: Lines;
  map: InputMap | undefined;
  plan: Plan;
  aspects: AspectPlan | undefined;
}

type FileEdits = OutputEdits & Pick<WovenFile, "imports">;

async function analyse(job: Job): Promise<Analysis> {
  const source: SourceFile = job;
  const { options, projectFacts, displayPath } = job;
  const place = { file: displayPath };

  const parsed = parseProgram(source);
  if ("reason" in parsed) return skip(job, await explainFailure(source, parsed), true);
  if (parsed.alreadyWoven) return skip(job, alreadyWoven(place), false);
  const facts = scanWithinStack(parsed.program);
  if (!facts) return skip(job, tooDeep(place), true);
  const { functions } = facts;

  const identified = await identifyFile(source, parsed, functions, projectFacts?.clashes);
  const { lines, map, sources, namer, classifications, identities } = identified;
  const selector = await createSelector({
    source,
    options,
    projectFacts,
    sources,
    namer,
    identities,
  });

  const ownText = findOwnText(facts);
  const { traced, listed, unweavable } = planFunctions(
    functions,
    identities,
    classifications,
    selector,
    ownText,
  );
  const isFlood = identified.isMixed && traced.length > 0 && isUnguided(options);
  // Rules and annotations on fields know an instance by its class's original name.
  const isWatched = (name: string, { start }: Node): boolean =>
    selector.needsClassName(name, namer.originOf(start));
  const makers = functions.filter(
    (fn, at) =>
      identities[at]!.member?.key === "constructor" &&
      !unweavable.has(fn) &&
      isWatched(identities[at]!.member.className, fn.node),
  );
  const marked = new Set([...traced.map(({ fn }) => fn), ...makers]);
  const plan: Plan = {
    kind: fileKind(source, parsed.program, facts),
    traced: isFlood ? briefly(traced) : traced,
    renamed: map ? renamedClasses(facts.classes, marked, namer) : [],
    views: viewsOfFields(selector.hierarchy.lineages, parsed.program, namer),
  };
  const { rules = [] } = options;
  const file = { displayPath, code: source.code, kind: plan.kind, options, rules };
  let aspects: PlannedAspects | undefined;
  if (selector.hasAspects) {
    // Most runs have no aspects, and their code takes long to load.
    const { planAspects, readIntroduced } = await import("./aspects/plan-aspects.js");
    const known = { namer, selector, functions, classifications, traced, unweavable };
    const introduced = await readIntroduced(options);
    aspects = planAspects({ ...file, ...known, introduced }, parsed.program);
  }

  const warnings = [...identified.warnings, ...selector.warnings, ...(aspects?.warnings ?? [])];
  if (!map && isMinified(traced, parsed.program, source.code))
    warnings.push(minifiedWithoutMap(place));
  warnings.push(...selectorWarnings(ownText, plan, source, lines));
  if (isFlood) warnings.push(ownCodeUnknown(place));
  const hasEdits =
    traced.length > 0 ||
    aspects?.plan !== undefined ||
    plan.renamed.some(({ name, body }) => isWatched(name, body));
  return {
    result: {
      woven: undefined,
      failed: false,
      functions: listed,
      matched: selector.matched(),
      warnings,
      aspects: aspects?.findings,
    },
    planned: hasEdits ? { parsed, facts, lines, map, plan, aspects: aspects?.plan } : undefined,
  };
}

async function generate(job: Job, planned: PlannedFile): Promise<FileEdits> {
  const { parsed, facts, lines, map, plan, aspects } = planned;
  const { code, options, outUrl, outMapUrl } = job;
  const sharedRuntime = job.sharedRuntime && !isLoadedAlone(job) ? job.sharedRuntime : undefined;

  const tables = writeTables(plan, aspects?.joins ?? [], options);
  const names = injectedNames(code, facts.escapedNames, tables.sites + (tables.joins ?? ""));
  const target = { kind: plan.kind, sharedRuntime, userCode: options.userCode };
  const { prelude, trailer, imports } = linkRuntime(target, tables, names);

  const edits = new Edits(code);
  insertPrelude(prelude, parsed.program, edits);
  if (aspects) {
    const { weaveWithAspects } = await import("./aspects/weave-aspects.js");
    weaveWithAspects(plan, aspects, edits, names);
  } else weavePlan(plan, edits, names);

  return {
    source: job,
    lines,
    output: { outUrl, outMapUrl },
    codeEnd: parsed.program.body.at(-1)!.end,
    insertions: edits.toInsertions(),
    imports,
    trailer,
    comment: parsed.mapComment,
    map,
    addsMap: options.maps !== false,
  };
}

/** Leaves a file as it is. One that the user has excluded gets no warning, whatever it holds. */
async function skip(job: Job, warning: Diagnostic, failed: boolean): Promise<Analysis> {
  const excluded = await excludedFile(job, job.options);
  const outcome = excluded
    ? { failed: false, matched: excluded.matched, warnings: [] }
    : { failed, matched: [], warnings: [warning] };
  return { result: { woven: undefined, functions: [], ...outcome } };
}
