import { noAnnotations, noMatch, onlyDependenciesMatch } from "../diagnostics/config-problems.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { ANNOTATION_KEY, criteriaOf, dependencyMatchKey, isGlob, matchKey } from "./criteria.js";
import type { Criterion } from "./criteria.js";
import { nearest } from "./nearest.js";
import type { WeaveOptions } from "./types.js";

const SUGGESTIONS = 3;
const FLAGS = new Set(["include", "exclude", "functions", "skip"]);

/** A warning for each glob and pattern that no file reported. `names` are all functions' names. */
export function unmatchedWarnings(
  options: WeaveOptions,
  matched: Set<string>,
  names: Iterable<string>,
): Diagnostic[] {
  const warnings = options.annotated && !matched.has(ANNOTATION_KEY) ? [noAnnotations({})] : [];
  let known: string[] | undefined;
  for (const criterion of criteriaOf(options)) {
    if (matched.has(matchKey(criterion))) continue;
    if (matched.has(dependencyMatchKey(criterion))) {
      warnings.push(onlyDependenciesMatch({}, subjectOf(criterion)));
      continue;
    }
    known ??= [...new Set(names)];
    const near = isGlob(criterion) ? [] : nearestNames(criterion.text, known);
    warnings.push(noMatch({}, subjectOf(criterion), near));
  }
  return warnings;
}

const subjectOf = ({ kind, text }: Criterion): string =>
  `${FLAGS.has(kind) ? `--${kind}` : `The rule's ${kind}`} ${JSON.stringify(text)}`;

/** Slips in the whole name come first; then a missing or wrong class, then a wrong member. */
function nearestNames(pattern: string, names: string[]): string[] {
  const wanted = pattern.slice(pattern.lastIndexOf(":") + 1).replace(/[*?+]/g, "");
  const owner = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf(".")));
  const member = (name: string): string => name.slice(name.lastIndexOf(".") + 1);
  const byPart = (partOf: (name: string) => string): string[] => {
    if (partOf(wanted) === "") return [];
    const parts = nearest(partOf(wanted), names.map(partOf), SUGGESTIONS);
    return parts.flatMap((part) => names.filter((name) => partOf(name) === part).sort());
  };
  const found = [...nearest(wanted, names, SUGGESTIONS), ...byPart(member), ...byPart(owner)];
  return [...new Set(found)].slice(0, SUGGESTIONS);
}
