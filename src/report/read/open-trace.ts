import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { LogweaveError } from "../../diagnostics/logweave-error.js";
import * as problems from "../../diagnostics/report-problems.js";
import { Heap } from "../heap.js";
import type { PlayOptions, Trace } from "../trace.js";
import { counted } from "../words.js";
import type { ThreadSource } from "./cursor.js";
import { Ledger, type Playback } from "./ledger.js";
import { scanJson } from "./scan-json.js";
import { isChunkAt, nextSignature, scanRecording } from "./scan-recording.js";
import { SiteTable } from "./site-table.js";
import { TraceFile } from "./trace-file.js";

const RECORDS_PER_PAUSE = 2048;

/** Opens recordings and `json` traces as one trace, for as long as `use` runs. */
export async function withTrace<Result>(
  paths: readonly string[],
  use: (trace: Trace) => Promise<Result>,
): Promise<Result> {
  const warnings: Diagnostic[] = [];
  const files: TraceFile[] = [];
  try {
    for (const path of new Set(paths)) files.push(await TraceFile.open(path, warnings));
    const sources = files.flatMap((file) => {
      const found = scan(file).sort(byOrigin);
      const runs = countRuns(found);
      if (runs > 1) warnings.push(problems.severalRuns({ file: file.path }, runs));
      return found;
    });
    return await use(traceOf(sources.sort(byOrigin), warnings));
  } finally {
    for (const file of files) file.close();
  }
}

const byOrigin = ({ thread: a }: ThreadSource, { thread: b }: ThreadSource): number =>
  a.origin - b.origin || a.threadId - b.threadId;

function scan(file: TraceFile): ThreadSource[] {
  const place = { file: file.path };
  if (file.size === 0) throw new LogweaveError(problems.traceEmpty(place), 2);
  if (isChunkAt(file, 0)) return scanRecording(file);
  const sources = scanJson(file);
  if (sources.length > 0) return sources;
  // A recording that went to stdout may follow the program's own output.
  if (nextSignature(file, 0) < file.size) return scanRecording(file);
  throw new LogweaveError(problems.notATrace(place), 2);
}

/** A new run starts with a process that began after all earlier ones had ended. */
function countRuns(sources: ThreadSource[]): number {
  if (sources.length < 2) return sources.length;
  const pids = new Set<number>();
  let runs = 0;
  let busyUntil = -Infinity;
  for (const source of sources) {
    const { origin, pid, threadId } = source.thread;
    if (origin > busyUntil && threadId === 0 && !(pids.has(pid) && pid > 1)) runs++;
    pids.add(pid);
    busyUntil = Math.max(busyUntil, source.lastTime());
  }
  return runs;
}

function traceOf(sources: ThreadSource[], warnings: Diagnostic[]): Trace {
  const sites = new SiteTable();
  const origin = sources[0]?.thread.origin ?? 0;
  let hasToldOfDrops = false;
  return {
    origin,
    threads: sources.map(({ thread }) => thread),
    sites: sites.sites,
    warnings,
    async play(listener, options) {
      const playback = { listener, sites, origin, calls: 0, dropped: 0 };
      await merge(sources, playback, options);
      if (playback.dropped === 0 || hasToldOfDrops) return;
      hasToldOfDrops = true;
      warnings.push(problems.callsDropped({}, counted(playback.dropped, "record")));
    },
  };
}

/** Always steps the thread whose next record is the earliest. */
async function merge(
  sources: ThreadSource[],
  playback: Playback,
  options: PlayOptions,
): Promise<void> {
  const threads = sources.map((source) => {
    const ledger = new Ledger(source.thread, playback);
    return { ledger, cursor: source.open(ledger, options.values), next: ledger.shift };
  });
  const waiting = new Heap<(typeof threads)[number]>((a, b) => a.next < b.next);
  for (const thread of threads.splice(0)) waiting.add(thread);

  let steps = 0;
  for (let thread; (thread = waiting.take());) {
    const { cursor, ledger } = thread;
    const until = (waiting.first?.next ?? Infinity) - ledger.shift;
    let hasMore;
    do hasMore = cursor.step();
    while (++steps < RECORDS_PER_PAUSE && hasMore && cursor.time <= until);
    thread.next = cursor.time + ledger.shift;
    if (hasMore) waiting.add(thread);
    else ledger.close(cursor.time);
    if (steps < RECORDS_PER_PAUSE) continue;
    steps = 0;
    await options.pause?.();
  }
}
