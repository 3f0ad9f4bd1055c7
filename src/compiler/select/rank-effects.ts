import type { Effect } from "../../config/types.js";

/** How narrowly a pattern picks: any function (`*`), a group (`Cart.*`), or one name. */
function breadthOf(pattern: string): number {
  const name = pattern.slice(pattern.lastIndexOf(":") + 1);
  if (/^[*.]*$/.test(name) || name.includes("/")) return 0;
  return /[*?][^.]*$/.test(name) ? 1 : 2;
}

export interface MatchedRule {
  rule: Effect;
  /** The patterns by which it matched. */
  hits: string[];
}

/** From the weakest to the strongest: a method's setting beats its class's, wherever each is written. */
export function rankEffects(
  rules: MatchedRule[],
  ofClass: Effect[],
  ofFunction: Effect[],
): Effect[] {
  const ranked = (breadth: number): Effect[] =>
    rules
      .filter(({ hits }) => Math.max(...hits.map(breadthOf)) === breadth)
      .map(({ rule }) => rule);
  return [...ranked(0), ...ofClass, ...ranked(1), ...ofFunction, ...ranked(2)];
}
