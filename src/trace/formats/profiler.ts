import { append, each, itemAt, sparseList } from "../intrinsics.js";
import type { CallRecord, Site } from "../records.js";
import { addDuration, createHistogram, durationAtRank, type Histogram } from "./histogram.js";

/** One function's figures. Times are milliseconds of wall clock. */
export interface ProfileRow {
  readonly site: Site;
  calls: number;
  /** Time in its calls, less what calls of the same function inside them cover. */
  total: number;
  /** Time in its calls during which none of their callees was under way. */
  self: number;
  p50: number;
  p99: number;
  errors: number;
  unfinished: number;
}

interface Tally extends ProfileRow {
  running: number;
  durations: Histogram;
}

/** Measures the union of intervals that may overlap. */
interface Cover {
  open: number;
  since: number;
  ms: number;
}

interface Frame {
  tally: Tally | undefined;
  callees: Cover | undefined;
  recursion: Cover | undefined;
  /** The `recursion` of the nearest caller that is the same function. */
  outer: Cover | undefined;
}

export interface Profiler {
  /** A call that is not counted still takes time from its caller's `self`. */
  start(call: CallRecord, isCounted?: boolean): void;
  end(call: CallRecord): void;
  rows(): ProfileRow[];
}

function enter(cover: Cover | undefined, time: number): Cover {
  if (cover === undefined) return { open: 1, since: time > 0 ? time : 0, ms: 0 };
  if (cover.open++ === 0 && time > cover.since) cover.since = time;
  return cover;
}

function leave(cover: Cover | undefined, time: number): void {
  if (cover === undefined || --cover.open !== 0 || time < cover.since) return;
  cover.ms += time - cover.since;
  cover.since = time;
}

const covered = (cover: Cover | undefined, time: number): number =>
  cover === undefined ? 0 : cover.ms + (cover.open === 0 ? 0 : time - cover.since);

const frameOf = (call: CallRecord | undefined): Frame | undefined => call?.formatState as Frame;

// prettier-ignore
const newTally = (site: Site): Tally => ({
  site, calls: 0, total: 0, self: 0, p50: 0, p99: 0, errors: 0, unfinished: 0,
  running: 0, durations: createHistogram(),
});

/** Enters the `recursion` of the nearest caller that is the same function and still open. */
function enterRecursion(call: CallRecord, tally: Tally): Cover | undefined {
  for (let up = call.parent; up !== undefined; up = up.parent) {
    const frame = frameOf(up);
    if (frame?.tally === tally && up.outcome === "open")
      return (frame.recursion = enter(frame.recursion, call.start));
  }
  return undefined;
}

/** Adds up calls by function, in memory that does not grow with their number. */
export function createProfiler(): Profiler {
  const tallies = sparseList<Tally>();
  const tallyOf = (site: Site): Tally =>
    itemAt(tallies, site.id!) ?? (tallies[site.id!] = newTally(site));
  return {
    start(call, isCounted = true) {
      const caller = frameOf(call.parent);
      if (caller !== undefined) caller.callees = enter(caller.callees, call.start);
      const tally = isCounted ? tallyOf(call.site) : undefined;
      const isRunning = tally !== undefined && tally.running++ > 0;
      const outer = isRunning ? enterRecursion(call, tally) : undefined;
      call.formatState = { tally, outer, callees: undefined, recursion: undefined } satisfies Frame;
    },
    end(call) {
      const { start, end, outcome } = call;
      const frame = frameOf(call);
      if (frame === undefined) return;
      leave(frameOf(call.parent)?.callees, end);
      leave(frame.outer, end);
      const { tally } = frame;
      if (tally === undefined) return;
      const ms = end - start;
      tally.running--;
      tally.calls++;
      const inCallees = covered(frame.callees, end);
      const inRecursion = covered(frame.recursion, end);
      tally.self += ms - inCallees;
      // An inner call can outlive the callee that made it, and must not take from `self` then.
      tally.total += ms - (inRecursion < inCallees ? inRecursion : inCallees);
      if (outcome === "threw") tally.errors++;
      if (outcome === "open") tally.unfinished++;
      addDuration(tally.durations, ms);
    },
    rows() {
      const rows: ProfileRow[] = [];
      each(tallies, (tally) => {
        if (!tally) return;
        tally.p50 = durationAtRank(tally.durations, tally.calls / 2);
        tally.p99 = durationAtRank(tally.durations, (tally.calls * 99) / 100);
        append(rows, tally);
      });
      return rows;
    },
  };
}
