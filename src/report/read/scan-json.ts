import { type DiagnosticLocation, LogweaveError } from "../../diagnostics/diagnostic.js";
import * as problems from "../../diagnostics/report-problems.js";
import { counted } from "../../trace/formats/render.js";
import type { SnapshotFields } from "../../trace/records.js";
import { findRecords, stablePart, type FoundRecord } from "./find-records.js";
import { asJsonLine, JSON_VERSION, parseObject } from "./json-line.js";
import { logLines, type LogLine } from "./log-lines.js";
import { indexLine } from "./line-index.js";
import type { ThreadSource } from "./merge-threads.js";
import type { SiteTable } from "./site-table.js";
import { LineSkimmer } from "./skim-lines.js";
import { ThreadScan } from "./thread-scan.js";
import { numberOr, textOr, type Extent, type TraceFile } from "./trace-file.js";

/** Finds each thread's lines in a `json` trace. Gives nothing if the file has none. */
export function scanJson(file: TraceFile, sites: SiteTable): ThreadScan[] {
  let scan = new JsonScan(file, sites, ({ container }) => container);
  // A prefix of unknown form may name a container, or only a request. It is trusted if it explains
  // why a pid or an id repeats, and does not split the log any further.
  const mains = scan.threads.flatMap(({ writer }) => (writer.threadId === 0 ? writer.pid : []));
  if ((scan.repeats.length > 0 || new Set(mains).size < mains.length) && scan.hasUnknownPrefix) {
    const byPrefix = new JsonScan(
      file,
      sites,
      (it) => it.container ?? (stablePart(it.prefix) || undefined),
    );
    const explains = byPrefix.repeats.length < Math.max(1, scan.repeats.length);
    if (explains && byPrefix.threads.length <= scan.threads.length) scan = byPrefix;
  }
  if (scan.threads.length > 0) scan.warn();
  return scan.threads;
}

/** Joins the parts of each thread that lie in several files. It then stands under the first one's file. */
export function joinParts(byFile: ThreadScan[][]): ThreadSource[][] {
  const firsts = new Map<string, ThreadScan>();
  const joined = new Set<ThreadScan>();
  const filesOf = new Map(byFile.flatMap((scans, file) => scans.map((scan) => [scan, file])));
  for (const scan of byFile.flat().sort((a, b) => a.lastTime - b.lastTime)) {
    const key = keyOf(scan.writer);
    const first = scan.writer.run === undefined ? undefined : firsts.get(key);
    if (first && filesOf.get(first) !== filesOf.get(scan)) {
      first.append(scan);
      joined.add(scan);
    } else firsts.set(key, scan);
  }
  return byFile.map((scans) => scans.filter((scan) => !joined.has(scan)).map((it) => it.source()));
}

const keyOf = ({ pid, threadId, container, run }: ThreadScan["writer"]): string =>
  `${pid}/${threadId}/${container}/${run}`;

/** Counts lines of one kind, and keeps the number of the first. */
class LineCount {
  count = 0;
  first: number | null = null;

  add(line: LogLine, count = 1): void {
    this.count += count;
    if (count > 0) this.first ??= line.number;
  }
}

/** One pass over the file. */
class JsonScan {
  readonly threads: ThreadScan[] = [];
  /** Pairs that nothing tells apart but an id that came again. */
  readonly repeats: [ThreadScan, ThreadScan][] = [];
  hasUnknownPrefix = false;
  private readonly current = new Map<string, ThreadScan>();
  private readonly foreign = new LineCount();
  private readonly damaged = new LineCount();
  private readonly notUtf8 = new LineCount();

  constructor(
    private readonly file: TraceFile,
    private readonly sites: SiteTable,
    private readonly containerOf: (record: FoundRecord) => string | undefined,
  ) {
    const skimmer = new LineSkimmer(file, sites);
    let writer: SnapshotFields | undefined;
    let thread: ThreadScan | undefined;
    const take = (from: number, newline: number): boolean => {
      if (!skimmer.read(from, newline)) return false;
      const { line } = skimmer;
      if (skimmer.writer !== writer || !thread || thread.has(line.id))
        thread = this.threadOf((writer = skimmer.writer), undefined, line.id);
      thread.add(line);
      return true;
    };
    const setBlock = skimmer.setBlock.bind(skimmer);
    for (const line of logLines(file, { setBlock, take })) {
      this.read(line);
      thread = undefined;
    }
  }

  warn(): void {
    const { file, foreign, damaged, notUtf8 } = this;
    const at = (line: number | null): DiagnosticLocation => ({ file: file.path, line });
    if (damaged.count > 0) file.reportDamage(counted(damaged.count, "record"), damaged.first);
    if (foreign.count > 0)
      file.warnings.push(problems.linesSkipped(at(foreign.first), counted(foreign.count, "line")));
    if (notUtf8.count > 0)
      file.warnings.push(
        problems.traceEncoding(at(notUtf8.first), counted(notUtf8.count, "record")),
      );
    const [mixed] = this.repeats.find(([earlier, later]) => earlier.overlaps(later)) ?? [];
    if (mixed) file.warnings.push(problems.processesMixed(at(null), mixed.writer.pid));
  }

  private read(logLine: LogLine): void {
    const { text, extent } = logLine;
    const line = extent && text.startsWith("{") && asJsonLine(parseObject(text));
    if (line)
      return this.add({ line, json: text, prefix: "", container: undefined }, extent, logLine);
    const { records, damaged } = findRecords(text);
    for (const record of records) this.add(record, this.file.addCopy(record.json), logLine);
    this.damaged.add(logLine, damaged);
    if (records.length + damaged === 0 && text.trim()) this.foreign.add(logLine);
  }

  private add(record: FoundRecord, extent: Extent, logLine: LogLine): void {
    const { version, fields, id } = record.line;
    if (version > JSON_VERSION) {
      const place = { file: this.file.path };
      throw new LogweaveError(problems.traceTooNew(place, version, JSON_VERSION), 2);
    }
    if (!logLine.isUtf8) this.notUtf8.add(logLine);
    this.hasUnknownPrefix ||= record.prefix !== "" && !record.container;

    const line = indexLine(record.line, this.file, extent, this.sites);
    this.threadOf(fields, this.containerOf(record), id).add(line);
  }

  private threadOf(fields: SnapshotFields, container: string | undefined, id: number): ThreadScan {
    const pid = numberOr(fields.pid, 0);
    const threadId = numberOr(fields.thread, 0);
    const writer = { pid, threadId, container, run: textOr(fields.run, undefined) };
    const thread = this.current.get(keyOf(writer));
    if (thread && !thread.has(id)) return thread;
    const next = new ThreadScan(writer);
    if (thread) this.repeats.push([thread, next]);
    this.current.set(keyOf(writer), next);
    this.threads.push(next);
    return next;
  }
}
