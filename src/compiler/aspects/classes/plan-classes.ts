import { candidateKey, typoKey } from "../../../config/criteria.js";
import { isTypo, nearestNames } from "../../../config/typos.js";
import { classUnweavable, forbiddenClass } from "../../../diagnostics/aspect-problems.js";
import { listOf } from "../../../options/option.js";
import type { Join } from "../../../runtime/aspects/protocol.js";
import { mergeOptions, rankOptions } from "../../select/rule-options.js";
import type { Rule } from "../../../options/rules.js";
import { classGlobOf, matchesClass, matchesNamePattern } from "../../select/type-patterns.js";
import type { ClassSite } from "../aspect-plan.js";
import type { ClassContext, Contexts } from "../contexts.js";
import { layersOf } from "../layers.js";
import { nameTakenBy } from "../name-taken.js";
import type { Planner } from "../planner.js";
import { suspends } from "./find-classes.js";
import { planIntroductions } from "./plan-introductions.js";

interface MatchedRule {
  rule: Rule;
  hits: string[];
}

/** Finds the offences against `init` rules, and the classes that those and `introduce` rewrite. */
export function planClasses(planner: Planner, sites: ClassSite[], contexts: Contexts): void {
  const { selector, rules, namer } = planner.input;
  if (!rules.some(({ init, type }) => init ?? type)) return;
  const names = new Set<string>();
  for (const site of sites) {
    const { name, path } = site;
    const offset = (site.maker ?? path).node.start;
    const { file } = namer.originOf(offset);
    const bases = selector.hierarchy.basesOfClass(name, file, path.node);
    const context = contexts.at(path, offset);
    const targets = selector.targetsOf([name, `${name}.static`], file, bases);
    const type = { ...site, ...context, bases, subject: { ...context.subject, targets } };
    for (const it of [name, ...bases]) names.add(it);
    const [inits, types] = [matching("init", type, planner), matching("type", type, planner)];
    if (!context.isReached) continue;
    reportOffences(type, inits, planner);
    const wanted = inits.filter(({ rule }) => rule.forbid === undefined);
    if (wanted.length + types.length > 0) planClass(type, wanted, types, planner);
  }
  suggest([...names], planner);
}

function matching(kind: "init" | "type", type: ClassContext, { input }: Planner): MatchedRule[] {
  const { matcher } = input.selector;
  const { name, bases, subject } = type;
  return input.rules.flatMap((rule) => {
    const hits = listOf(rule[kind]).filter((pattern) =>
      subject.targets.some(({ file }) => matchesClass(pattern, { name, file, bases })),
    );
    for (const text of hits) matcher.record({ kind, text }, subject.thirdParty);
    return hits.length > 0 && matcher.isInScope(rule, subject) ? [{ rule, hits }] : [];
  });
}

/** To forbid `Plugin+` is to forbid extending it, not `Plugin` itself. */
function reportOffences(type: ClassContext, matched: MatchedRule[], planner: Planner): void {
  const { file, line, column } = type.origin;
  for (const { rule, hits } of matched) {
    const isPlain = hits.some((pattern) => !pattern.endsWith("+"));
    const base = type.bases.find((it) =>
      hits.some((hit) => matchesNamePattern(classGlobOf(hit), it)),
    );
    if (!rule.forbid || !(isPlain || base)) continue;
    planner.forbid(rule, (reason) =>
      forbiddenClass({ file, line, column }, type.name, isPlain ? undefined : base, reason),
    );
  }
}

function obstacleTo({ path, moved, isEditable }: ClassContext): string | undefined {
  if (!isEditable) return "the code around it must keep its text";
  if (moved) return undefined;
  if (suspends(path.node)) return "its head or a key has await or yield";
  return nameTakenBy(path) === null ? "it takes its name from a computed key" : undefined;
}

function planClass(
  type: ClassContext,
  inits: MatchedRule[],
  types: MatchedRule[],
  planner: Planner,
): void {
  const { file, line, column } = type.origin;
  const obstacle = obstacleTo(type);
  if (obstacle) {
    planner.warnings.push(classUnweavable({ file, line, column }, type.name, obstacle));
    return;
  }
  const ruleOptions = rankOptions(inits, [], []);
  const layers = layersOf(ruleOptions, planner.input.rules, () => ({}));
  const isIgnored = ruleOptions.findLast(({ ignore }) => ignore !== undefined)?.ignore;
  const references = [...new Set(types.flatMap(({ rule }) => listOf(rule.introduce)))];
  const join: Join = {
    kind: "init",
    traced: (inits.length > 0 && !isIgnored) || undefined,
    layers: layers.length > 0 ? layers : undefined,
    introduces: references.length > 0 ? planIntroductions(type, references, planner) : undefined,
  };
  if (!join.traced && !join.layers && !join.introduces) return;
  const options = mergeOptions(ruleOptions);
  if (type.bases.length > 0) options.bases = type.bases;
  if (inits.length > 0 && ruleOptions.every(({ cflow }) => cflow))
    options.needs = ruleOptions.flatMap(({ cflow }) => listOf(cflow));
  const index = planner.add({ join, name: `${type.name}.static`, file, line, params: [], options });
  const { name, path, maker, moved } = type;
  planner.plan.classes.push({ index, name, path, maker, moved });
}

function suggest(names: string[], { input }: Planner): void {
  const { matched } = input.selector.matcher;
  for (const rule of input.rules) {
    for (const kind of ["init", "type"] as const) {
      for (const text of listOf(rule[kind])) {
        const keys = rule.forbid
          ? names
              .filter((it) => it !== classGlobOf(text) && isTypo(classGlobOf(text), it))
              .map((it) => typoKey(text, it))
          : nearestNames(text, names).map((it) => candidateKey(kind, it));
        for (const key of keys) matched.add(key);
      }
    }
  }
}
