import { posix } from "node:path";
import { ANNOTATION_KEY, criteriaOf, isGlob } from "../../config/criteria.js";
import { listOf } from "../../options/option.js";
import type { WeaveOptions } from "../../options/config.js";
import { hasAspect, type Rule, type RuleOptions } from "../../options/rules.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { SiteOptions } from "../../runtime/protocol.js";
import { classInName } from "../../trace/loggers.js";
import { mayBeAnnotated } from "../annotations/outline.js";
import { typeSources } from "../annotations/type-sources.js";
import type { SourceList } from "../map/list-sources.js";
import type { Identity, Namer, Origin } from "../names/identity.js";
import type { FunctionFacts } from "../parse/facts.js";
import type { SourceFile } from "../source-file.js";
import { masksOfFields, onFunction, rulesOfFields } from "./annotated-parts.js";
import { readAnnotations, type FileAnnotations } from "./file-annotations.js";
import { Hierarchy } from "./hierarchy.js";
import { Matcher, type Subject } from "./matcher.js";
import { MaskTypos } from "./mask-typos.js";
import { compileGlobs, isOwnFunction, PathFilter, type Glob } from "./path-filter.js";
import { findLineages, textsOf, type ProjectFacts } from "./project-facts.js";
import { mergeOptions, rankOptions } from "./rule-options.js";
import { SecretParams } from "./secret-params.js";
import { classesNamedBy, matchesNamePattern } from "./type-patterns.js";

export interface Decision {
  /** Why the function is not traced. */
  excluded: string | undefined;
  options: SiteOptions | undefined;
}

/** All that rules and annotations say about one function. */
export interface Selection extends Decision {
  identity: Identity;
  /** The class in whose body it stands. */
  className: string | undefined;
  subject: Subject;
  /** Those of each rule and annotation, the weakest first. None where a path filter excludes it. */
  ruleOptions: RuleOptions[];
  ignored: boolean;
}

interface SelectorInput {
  source: SourceFile;
  options: WeaveOptions;
  /** Without them, this file is the whole input. */
  projectFacts: ProjectFacts | undefined;
  sources: SourceList | undefined;
  namer: Namer;
  identities: Identity[];
}

/** A function that is left out of the trace, but that a rule needs woven, waits for this flow. */
const NEVER_OPEN = "";
const NO_ANNOTATIONS = { ofClass: [], ofFunction: [] };

export async function createSelector(input: SelectorInput): Promise<Selector> {
  const { source, options, projectFacts, namer, identities } = input;
  const annotations = await readAnnotations(source, namer);
  // Read even where the project's facts have them, so that a change to one is a change to this file.
  const hasTypeAnnotations = typeSources(source, input.sources).some(({ text }) =>
    mayBeAnnotated(text),
  );
  const texts = hasTypeAnnotations ? () => textsOf([source]) : () => namer.sources();
  const facts = {
    isVendored: projectFacts
      ? projectFacts.vendored.some((named) =>
          `/${source.path}/`.startsWith(posix.join("/", named, "/")),
        )
      : !identities.some(isOwnFunction),
    lineages:
      projectFacts?.lineages ??
      (await findLineages(texts, hasTypeAnnotations || annotations !== undefined, options)),
  };
  return new Selector(input, facts, await compileGlobs(options), annotations);
}

/** Decides which of a file's functions are woven, and with what options. */
export class Selector {
  readonly warnings: Diagnostic[];
  readonly matcher = new Matcher();
  readonly filter: PathFilter;
  readonly hierarchy: Hierarchy;
  /** The `set` rules that `notNull` annotations on fields stand for. */
  readonly fieldRules: Rule[];
  /** Rules or annotations may apply to more than functions. */
  readonly readsAllCode: boolean;
  /** Whether anything but tracing may be asked of this file. Known once all is decided. */
  hasAspects: boolean;
  private readonly source: SourceFile;
  private readonly options: WeaveOptions;
  private readonly secretParams: SecretParams;
  private readonly namer: Namer;
  private readonly maskTypos: MaskTypos;
  private readonly selections = new Map<FunctionFacts, Selection>();
  private readonly classNames = new Map<FunctionFacts | undefined, string>();
  private readonly hasRules: boolean;
  /** The patterns of all `cflow` scopes. A flow is named by its pattern. */
  private readonly flows: string[];

  constructor(
    { source, options, namer, identities }: SelectorInput,
    facts: Pick<ProjectFacts, "lineages"> & { isVendored: boolean },
    globs: Glob[],
    readonly annotations: FileAnnotations | undefined,
  ) {
    const patterns = criteriaOf(options).filter((criterion) => !isGlob(criterion));
    this.source = source;
    this.options = options;
    this.namer = namer;
    this.warnings = annotations?.warnings ?? [];
    this.hierarchy = new Hierarchy(facts.lineages, namer, options.rules ?? []);
    this.fieldRules = rulesOfFields(facts.lineages);
    this.secretParams = new SecretParams(namer, options);
    this.maskTypos = new MaskTypos(source.code, identities);
    this.filter = new PathFilter(
      source,
      globs,
      options.deps === true || facts.isVendored,
      this.matcher,
    );
    this.flows = patterns.filter(({ kind }) => kind === "cflow").map(({ text }) => text);
    this.readsAllCode =
      [...(options.rules ?? []), ...this.fieldRules].some(({ match }) => !match) ||
      (annotations?.outlines ?? []).some(({ variables }) => variables.length > 0);
    this.hasAspects = this.readsAllCode;
    this.hasRules =
      patterns.length + facts.lineages.length > 0 ||
      annotations !== undefined ||
      !!options.annotated;
  }

  decide(fn: FunctionFacts, identity: Identity): Decision {
    if (this.hasRules) return this.select(fn, identity);
    const excluded = this.filter.exclusionOf(identity);
    if (excluded !== undefined) return { excluded, options: undefined };
    const options = this.ownOptions(fn, identity, {});
    return { excluded, options };
  }

  /** Whether a rule or an annotation on fields names this class, and may reach its code. */
  needsClassName(name: string, origin: Origin): boolean {
    const rules = (this.options.rules ?? []).filter(
      ({ set, get, forbid }) => (set ?? get) && !forbid,
    );
    const isNamed =
      !!this.hierarchy.lineageOf(name, origin.file)?.fields.length ||
      rules.flatMap(classesNamedBy).some((glob) => matchesNamePattern(glob, name));
    return isNamed && this.filter.exclusionOf({ ...origin, helper: false }) === undefined;
  }

  matched(): string[] {
    return [...this.matcher.matched];
  }

  select(fn: FunctionFacts, identity?: Identity): Selection {
    let selection = this.selections.get(fn);
    if (selection === undefined) {
      selection = this.evaluate(fn, identity ?? this.namer.identify(fn));
      this.selections.set(fn, selection);
    }
    return selection;
  }

  /** The ways to name code of this name from this source. */
  targetsOf(names: string[], file: string, bases?: string[]): Subject["targets"] {
    const files = [...new Set([file, this.source.displayPath, this.source.path])];
    return [...new Set(names)].flatMap((name) => files.map((file) => ({ name, file, bases })));
  }

  private evaluate(fn: FunctionFacts, identity: Identity): Selection {
    const { functions, skip, annotated } = this.options;
    const outer = fn.outer && this.select(fn.outer);
    const names = [identity.name, identity.builtName];
    const bases = this.hierarchy.basesOf(fn, identity);
    const subject: Subject = {
      targets: this.targetsOf(names, identity.file, bases),
      thirdParty: this.filter.isThirdParty(identity),
      outer: outer?.subject,
    };
    const { ruleOptions, isAnnotated } = this.ruleOptionsOf(fn, identity, subject);
    const chosen = this.matcher.matching("functions", functions, subject);
    const [skipped] = this.matcher.matching("skip", skip, subject);
    const filteredOut = this.filter.exclusionOf(identity);
    const opens = this.matcher.matching("cflow", this.flows, { ...subject, thirdParty: false });
    const ignored =
      ruleOptions.findLast(({ ignore }) => ignore !== undefined)?.ignore ?? outer?.ignored ?? false;

    let excluded = filteredOut;
    if (skipped !== undefined) excluded ??= `matches --skip ${skipped}`;
    if (ignored) excluded ??= "ignored by a rule or an annotation";
    if (functions?.length && chosen.length === 0) excluded ??= "matches no --functions";
    if (annotated && !isAnnotated) excluded ??= "has no @logweave comment";

    const options = mergeOptions(ruleOptions, identity.params);
    if (excluded === undefined) this.warnings.push(...this.maskTypos.check(identity, options));
    // With an aspect, `cflow` limits the aspect and not the trace.
    const needs = ruleOptions.flatMap((rule) => (hasAspect(rule) ? [] : listOf(rule.cflow)));
    if (needs.length > 0) options.needs = [...new Set(needs)];
    if (opens.length > 0) options.opens = opens;
    const applied = filteredOut === undefined ? ruleOptions : [];
    const hasAspects = applied.some(hasAspect);
    this.hasAspects ||= hasAspects;
    if (excluded !== undefined && (opens.length > 0 || hasAspects)) {
      options.needs = [NEVER_OPEN];
      excluded = undefined;
    }
    return {
      excluded,
      options: this.ownOptions(fn, identity, options),
      identity,
      className: this.classOf(fn, identity),
      subject,
      ruleOptions: applied,
      ignored,
    };
  }

  /** Adds what the code itself tells about a function. */
  private ownOptions(
    fn: FunctionFacts,
    identity: Identity,
    options: SiteOptions,
  ): SiteOptions | undefined {
    const secret = this.secretParams.of(fn, identity, options.mask);
    if (secret.length > 0) options.mask = [...(options.mask ?? []), ...secret];
    const bases = this.hierarchy.basesOf(fn, identity);
    if (bases?.length) options.bases = bases;
    const className = this.classOf(fn, identity);
    if (className && className !== classInName(identity.name)) options.className = className;
    return Object.keys(options).length > 0 ? options : undefined;
  }

  /** Outer functions must have been decided on. */
  private classOf(fn: FunctionFacts, { member }: Identity): string | undefined {
    const className = member?.className ?? this.classNames.get(fn.outer);
    if (className !== undefined) this.classNames.set(fn, className);
    return className;
  }

  private ruleOptionsOf(
    fn: FunctionFacts,
    identity: Identity,
    subject: Subject,
  ): { ruleOptions: RuleOptions[]; isAnnotated: boolean } {
    const own = this.annotations?.onFunction(identity, fn.node.start) ?? NO_ANNOTATIONS;
    const lineage = this.hierarchy.lineageOf(identity.member?.className, identity.file);
    const inherited = lineage?.members.filter(([key]) => key === identity.member?.key) ?? [];
    const ofClass = [...(lineage?.annotations ?? []), ...own.ofClass];
    const ofFunction = [...inherited.map(([, annotation]) => annotation), ...own.ofFunction].map(
      (annotation) => onFunction(annotation, fn, identity),
    );
    const isAnnotated = ofClass.length + ofFunction.length > 0;
    if (isAnnotated) this.matcher.matched.add(ANNOTATION_KEY);

    const rules = (this.options.rules ?? []).flatMap((rule) => {
      const hits = this.matcher.matching("match", rule.match, subject);
      return this.matcher.isInScope(rule, subject) && hits.length > 0 ? [{ rule, hits }] : [];
    });
    const ranked = rankOptions(rules, ofClass, ofFunction);
    return { ruleOptions: [...masksOfFields(lineage), ...ranked], isAnnotated };
  }
}
