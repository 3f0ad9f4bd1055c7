import { ANNOTATION_KEY, criteriaOf, isGlob } from "../../config/criteria.js";
import { listOf } from "../../config/list-of.js";
import type { Effect } from "../../config/types.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { SiteOptions } from "../../runtime/protocol.js";
import { readAnnotations, type FileAnnotations } from "../annotations/file-annotations.js";
import type { Job } from "../job.js";
import type { Identity, Namer } from "../names/identity.js";
import type { FunctionPlace } from "../parse/facts.js";
import { compileGlobs, globVerdict, type Glob } from "./globs.js";
import { Hierarchy } from "./hierarchy.js";
import { Matcher, type Subject } from "./matcher.js";
import { mergeEffects } from "./merge-effects.js";
import { rankEffects } from "./rank-effects.js";
import { findLineages, type Survey } from "./survey.js";

export interface Decision {
  /** Why the function is not traced. */
  excluded: string | undefined;
  options: SiteOptions | undefined;
}

/** All that rules and annotations say about one function. */
export interface Selection extends Decision {
  subject: Subject;
  /** The weakest first. None where the function is out of reach. */
  effects: Effect[];
  ignored: boolean;
}

interface Input {
  job: Job;
  namer: Namer;
  identities: Identity[];
}

const WOVEN: Decision = { excluded: undefined, options: undefined };
const NO_EFFECTS = { ofClass: [], ofFunction: [] };

export async function createSelector(input: Input): Promise<Selector> {
  const { job, namer, identities } = input;
  const annotations = await readAnnotations(job, namer);
  const survey = job.survey ?? {
    ownCode: identities.some(({ dependency, helper }) => !dependency && !helper),
    lineages: await findLineages(() => sourcesOf(input), annotations !== undefined, job.options),
  };
  return new Selector(input, survey, await compileGlobs(job.options), annotations);
}

function sourcesOf({ job, namer }: Input): { file: string; text: string }[] {
  const sources = [...namer.sources()];
  return sources.length > 0 ? sources : [{ file: job.path, text: job.code }];
}

/** Decides which of a file's functions are woven, and with what options. */
export class Selector {
  readonly warnings: Diagnostic[];
  readonly matcher = new Matcher();
  private readonly job: Job;
  private readonly namer: Namer;
  private readonly hierarchy: Hierarchy;
  private readonly selections = new Map<FunctionPlace, Selection>();
  private readonly globHits = new Map<string, Glob[]>();
  private readonly weavesDependencies: boolean;
  private readonly hasRules: boolean;
  /** The patterns of all `cflow` scopes. A flow is named by its pattern. */
  private readonly flows: string[];

  constructor(
    { job, namer }: Input,
    survey: Survey,
    private readonly globs: Glob[],
    readonly annotations: FileAnnotations | undefined,
  ) {
    const { options } = job;
    const patterns = criteriaOf(options).filter((criterion) => !isGlob(criterion));
    this.job = job;
    this.namer = namer;
    this.warnings = annotations?.warnings ?? [];
    this.hierarchy = new Hierarchy(survey.lineages, namer);
    this.weavesDependencies = options.deps === true || !survey.ownCode;
    this.flows = patterns.filter(({ kind }) => kind === "cflow").map(({ text }) => text);
    this.hasRules =
      patterns.length + survey.lineages.length > 0 ||
      annotations !== undefined ||
      !!options.annotated;
    // A glob that names this file has matched, even if the file has no function of the user's.
    for (const glob of this.globsAt(job.path)) this.matcher.note(glob, false);
  }

  decide(fn: FunctionPlace, identity: Identity): Decision {
    if (this.hasRules) return this.select(fn, identity);
    const excluded = this.outOfReach(identity);
    if (excluded !== undefined) return { excluded, options: undefined };
    const bases = this.hierarchy.basesOf(fn, identity);
    return bases?.length ? { excluded, options: { bases } } : WOVEN;
  }

  matched(): string[] {
    return [...this.matcher.matched];
  }

  /** Why no rule touches code from this place, if none does. */
  outOfReach(origin: Pick<Identity, "file" | "dependency" | "helper">): string | undefined {
    const foreign = this.foreignKind(origin);
    if (this.globs.length === 0) return foreign;
    const hits = this.globsAt(origin.file);
    for (const glob of hits) this.matcher.note(glob, foreign !== undefined);
    return globVerdict(this.globs, hits) ?? foreign;
  }

  select(fn: FunctionPlace, identity?: Identity): Selection {
    let selection = this.selections.get(fn);
    if (selection === undefined) {
      selection = this.work(fn, identity ?? this.namer.identify(fn));
      this.selections.set(fn, selection);
    }
    return selection;
  }

  /** The ways to name code of this name from this source. */
  subjectOf(names: string[], file: string, bases?: string[]): Subject["targets"] {
    const files = [...new Set([file, this.job.displayPath, this.job.path])];
    return [...new Set(names)].flatMap((name) => files.map((file) => ({ name, file, bases })));
  }

  private foreignKind({
    dependency,
    helper,
  }: Pick<Identity, "dependency" | "helper">): string | undefined {
    if (this.weavesDependencies) return undefined;
    return dependency
      ? "a dependency (see --deps)"
      : helper
        ? "a compiler's helper (see --deps)"
        : undefined;
  }

  private globsAt(file: string): Glob[] {
    let hits = this.globHits.get(file);
    if (hits === undefined) {
      const paths = [file, this.job.path, this.job.displayPath];
      hits = this.globs.filter(({ test }) => paths.some(test));
      this.globHits.set(file, hits);
    }
    return hits;
  }

  private work(fn: FunctionPlace, identity: Identity): Selection {
    const { functions, skip, annotated } = this.job.options;
    const outer = fn.outer && this.select(fn.outer);
    const names = [identity.name, identity.builtName];
    const bases = this.hierarchy.basesOf(fn, identity);
    const subject: Subject = {
      targets: this.subjectOf(names, identity.file, bases),
      foreign: this.foreignKind(identity) !== undefined,
      outer: outer?.subject,
    };
    const { effects, isAnnotated } = this.effectsOn(fn, identity, subject);
    const chosen = this.matcher.hits("functions", functions, subject);
    const [skipped] = this.matcher.hits("skip", skip, subject);
    const unreached = this.outOfReach(identity);
    const opens = this.matcher.hits("cflow", this.flows, { ...subject, foreign: false });
    const ignored =
      effects.findLast(({ ignore }) => ignore !== undefined)?.ignore ?? outer?.ignored ?? false;

    let excluded = unreached;
    if (skipped !== undefined) excluded ??= `matches --skip ${skipped}`;
    if (ignored) excluded ??= "ignored by a rule or an annotation";
    if (functions?.length && chosen.length === 0) excluded ??= "matches no --functions";
    if (annotated && !isAnnotated) excluded ??= "has no @logweave comment";

    const options = mergeEffects(effects);
    if (bases?.length) options.bases = bases;
    const needs = effects.flatMap(({ cflow }) => listOf(cflow));
    if (needs.length > 0) options.needs = [...new Set(needs)];
    if (opens.length > 0) {
      // Other sites wait for this flow, so it is woven regardless: silently, needing one that never opens.
      if (excluded !== undefined) options.needs = [""];
      options.opens = opens;
      excluded = undefined;
    }
    return {
      excluded,
      options: Object.keys(options).length > 0 ? options : undefined,
      subject,
      effects: unreached === undefined ? effects : [],
      ignored,
    };
  }

  private effectsOn(
    fn: FunctionPlace,
    identity: Identity,
    subject: Subject,
  ): { effects: Effect[]; isAnnotated: boolean } {
    const own = this.annotations?.onFunction(identity, fn.node.start) ?? NO_EFFECTS;
    const lineage = this.hierarchy.lineageOf(identity);
    const inherited = lineage?.members.filter(([key]) => key === identity.member?.key) ?? [];
    const ofClass = [...(lineage?.effects ?? []), ...own.ofClass];
    const ofFunction = [...inherited.map(([, effect]) => effect), ...own.ofFunction];
    const isAnnotated = ofClass.length + ofFunction.length > 0;
    if (isAnnotated) this.matcher.matched.add(ANNOTATION_KEY);

    const rules = (this.job.options.rules ?? []).flatMap((rule) => {
      const hits = this.matcher.hits("match", rule.match, subject);
      return this.matcher.isInScope(rule, subject) && hits.length > 0 ? [{ rule, hits }] : [];
    });
    return { effects: rankEffects(rules, ofClass, ofFunction), isAnnotated };
  }
}
