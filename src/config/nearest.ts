import { distance } from "fastest-levenshtein";

/** Up to `count` candidates that `word` could be a slip for, the likeliest first. */
export function nearest(word: string, candidates: Iterable<string>, count = 1): string[] {
  const wanted = word.toLowerCase();
  const limit = Math.max(1, Math.round(wanted.length / 3));
  const ranked: { candidate: string; cost: number }[] = [];
  for (const candidate of new Set(candidates)) {
    const cost = costOf(wanted, candidate.toLowerCase(), limit);
    if (cost <= limit) ranked.push({ candidate, cost });
  }
  ranked.sort((a, b) => a.cost - b.cost || (a.candidate < b.candidate ? -1 : 1));
  return ranked.slice(0, count).map(({ candidate }) => candidate);
}

function costOf(wanted: string, candidate: string, limit: number): number {
  if (Math.abs(wanted.length - candidate.length) > limit) return Infinity;
  const edits = distance(wanted, candidate);
  const swapped = edits === 2 && [...wanted].sort().join() === [...candidate].sort().join();
  return swapped ? 1 : edits;
}
