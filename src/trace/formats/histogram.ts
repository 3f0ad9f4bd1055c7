/** Counts durations, for percentiles, in memory that does not grow with their number. */
import { each, itemAt, realm, sparseList } from "../intrinsics.js";

const { Float64Array: Doubles } = realm;
const log = realm.Math?.log;

/** Durations that differ by less than about 1/64 share a bucket. */
const BUCKETS_PER_E = 64;

/**
 * A row of buckets for each power of e. A bucket is a count and the first of its durations, so that
 * a few durations get exact percentiles.
 */
export type Histogram = (Float64Array | undefined)[];

export const createHistogram = (): Histogram => sparseList();

export function addDuration(histogram: Histogram, ms: number): void {
  const bucket = ms > 0 ? (log(ms * 1e6 + 1) * BUCKETS_PER_E) | 0 : 0;
  const power = (bucket / BUCKETS_PER_E) | 0;
  const row = itemAt(histogram, power) ?? (histogram[power] = new Doubles(2 * BUCKETS_PER_E));
  const at = 2 * (bucket % BUCKETS_PER_E);
  if (row[at]!++ === 0) row[at + 1] = ms;
}

/** The shortest duration that at least `rank` of them do not exceed. */
export function durationAtRank(histogram: Histogram, rank: number): number {
  let found = 0;
  each(histogram, (row) => {
    for (let at = 0; row && rank > 0 && at < 2 * BUCKETS_PER_E; at += 2) {
      if (row[at]) found = row[at + 1]!;
      rank -= row[at]!;
    }
  });
  return found;
}
