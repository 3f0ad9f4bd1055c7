import type { NoteRecord, SnapshotFields } from "../../trace/records.js";
import type { CallInputs, CallLinker } from "./call-linker.js";
import { parseObject } from "./json-line.js";
import { inOrderOfEnds, type LongLine } from "./json-order.js";
import { LineFlag, type IndexedLine, type LineIndex } from "./line-index.js";
import type { Cursor } from "./merge-threads.js";
import { asFields, textOr } from "./trace-file.js";

/** The keys that every note has. Any other is one of its `fields`. */
const NOTE_KEYS = new Set(
  "v type level time msg parent request name file line label run pid thread".split(" "),
);

/**
 * Reads one thread's lines of a `json` trace. A line is written when its call ends, so a call's
 * start is found by reading ahead or, for a long call, from what the scan has noted.
 */
export class JsonCursor implements Cursor {
  time = 0;
  /** In order of ids, from `started` on. */
  private unstarted: IndexedLine[] = [];
  private started = 0;
  private readonly batches: Iterator<IndexedLine[], void>;
  private batch: IndexedLine[] = [];
  private position = 0;
  /** The line whose start, or else end, is the record at `time`. */
  private next: IndexedLine | undefined;
  private isStart = false;

  constructor(
    index: LineIndex,
    longLines: ReadonlyMap<number, LongLine>,
    private readonly origin: number,
    private readonly linker: CallLinker,
    private readonly values: boolean,
  ) {
    this.batches = inOrderOfEnds(index, longLines, (line) => this.unstarted.push(line));
  }

  step(): boolean {
    const { next } = this;
    if (next && this.isStart) this.start(next);
    else if (next) {
      this.end(next);
      // A long call's line is kept for the whole play.
      next.fields = undefined;
    }
    return this.findNext();
  }

  private findNext(): boolean {
    while (this.position === this.batch.length) {
      const { value } = this.batches.next();
      if (!value) return false;
      this.batch = value;
      this.position = 0;
      this.unstarted = this.unstarted.slice(this.started).sort((a, b) => a.id - b.id);
      this.started = 0;
    }
    const line = this.batch[this.position]!;
    const first = this.unstarted[this.started];
    this.isStart = !!first && startsBefore(first, line);
    if (this.isStart) {
      this.next = this.unstarted[this.started++]!;
      if (!(this.next.flags & LineFlag.exact)) this.estimate(this.next);
      this.advanceTo(this.next.start);
    } else {
      this.next = line;
      this.position++;
      this.advanceTo(line.end);
    }
    return true;
  }

  /** With only `time`, which is in whole milliseconds, a call close to the last record follows it. */
  private estimate(line: IndexedLine): void {
    const now = this.origin + this.time;
    if (line.start >= now + 1) return;
    line.end += now - line.start;
    line.start = now;
  }

  /** Times are rounded in the file, and must not run backwards for it. */
  private advanceTo(time: number): void {
    this.time = Math.max(this.time, Math.round((time - this.origin) * 1000) / 1000);
  }

  private start(line: IndexedLine): void {
    const { linker, time } = this;
    const { id, parent, site, level, request } = line;
    if (line.flags & LineFlag.request) return linker.startRequest(id, time, fieldsOf(line));
    const inputs = this.values ? inputsOf(fieldsOf(line)) : undefined;
    if (inputs) linker.sites.nameParameters(linker.sites.sites[site]!, fieldsOf(line).params);
    linker.start(id, parent, linker.sites.sites[site]!, level, time, inputs, request);
  }

  private end(line: IndexedLine): void {
    const { id, flags } = line;
    if (id === 0) return this.note(line);
    if (flags & LineFlag.request) return this.endRequest(id, fieldsOf(line));
    if (flags & LineFlag.open) return;
    const threw = !!(flags & LineFlag.threw);
    const value = this.values ? fieldsOf(line)[threw ? "error" : "result"] : undefined;
    this.linker.end(id, this.time, threw, !!(flags & LineFlag.async), 0, value);
  }

  private endRequest(id: number, fields: SnapshotFields): void {
    const unfinished = ["open", "aborted"].find((key) => fields[key] === true);
    const outcome = unfinished ?? ("error" in fields ? "threw" : "returned");
    this.linker.endRequest(id, this.time, { ...fields, outcome });
  }

  private note(indexed: IndexedLine): void {
    const fields = fieldsOf(indexed);
    const { type, name, file, line, label, msg } = fields;
    const note = {
      type: type as NoteRecord["type"],
      site: name === undefined ? undefined : this.linker.sites.intern(name, file, line, label),
      level: indexed.level,
      time: this.time,
      message: textOr(msg, ""),
      fields: Object.fromEntries(Object.entries(fields).filter(([key]) => !NOTE_KEYS.has(key))),
    };
    this.linker.note(indexed.parent, note, indexed.request);
  }
}

/** The scan may have passed over damage among a line's values. */
function fieldsOf(line: IndexedLine): SnapshotFields {
  if (line.fields) return line.fields;
  const { file, offset, length, flags } = line;
  const text = file.readLine({ offset, length, isCopy: !!(flags & LineFlag.copy) });
  line.fields = parseObject(flags & LineFlag.values ? `{${text}}` : text);
  if (!line.fields) file.reportDamage("the values of a record");
  return line.fields ?? {};
}

const inputsOf = (fields: SnapshotFields): CallInputs => ({
  args: asFields(fields.args),
  types: asFields(fields.types),
  receiver: fields.this,
  caller: textOr(fields.caller, undefined),
});

/** Ids tell the order where they can. Times are needed only past a call that let others run. */
function startsBefore(call: IndexedLine, line: IndexedLine): boolean {
  if (line.id === 0) return call.id <= Math.max(line.parent, line.request) || call.start < line.end;
  if (call.id <= line.id) return true;
  const isPlain = (line.flags & (LineFlag.call | LineFlag.async)) === LineFlag.call;
  // An overlap of less than a millisecond may come of rounding.
  return call.start < line.end - (isPlain && call.parent !== line.id ? 1 : 0);
}
