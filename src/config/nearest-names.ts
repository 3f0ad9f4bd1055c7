import { nearest } from "./nearest.js";

const SUGGESTIONS = 3;

/** Slips in the whole name come first; then a missing or wrong class, then a wrong member. */
export function nearestNames(pattern: string, names: string[]): string[] {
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
