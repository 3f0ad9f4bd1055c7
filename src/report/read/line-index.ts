/** What the scan of a `json` trace notes of each line, so that a play parses only for values. */
import { LEVELS, type SnapshotFields } from "../../trace/records.js";
import type { JsonLine } from "./json-line.js";
import type { SiteTable } from "./site-table.js";
import { numberOr, type Extent, type TraceFile } from "./trace-file.js";

/** A line that is none of the first three kinds is a note. */
export const LineFlag = {
  call: 1,
  open: 2,
  request: 4,
  threw: 8,
  async: 16,
  /** It has a `start`, and not only a `time` in whole milliseconds. */
  exact: 32,
  /** It lies among the file's copies. */
  copy: 64,
  /** Its extent holds only a call's values: the members between its site and `ms`. */
  values: 128,
} as const;

/** Times are milliseconds since 1970, and an id that is absent is 0. */
export class IndexedLine {
  flags = 0;
  id = 0;
  parent = 0;
  request = 0;
  site = 0;
  level = 0;
  start = NaN;
  end = NaN;
  offset = 0;
  length = 0;
  /** The time to sort it by. */
  place = NaN;
  /** All that its extent says, once it has been parsed. */
  fields: SnapshotFields | undefined = undefined;

  constructor(public file: TraceFile) {}

  copy(): IndexedLine {
    return Object.assign(new IndexedLine(this.file), this);
  }
}

const KINDS = new Map<unknown, number>([
  ["call", LineFlag.call],
  ["open", LineFlag.open],
  ["request", LineFlag.request],
]);

export function indexLine(
  { fields, id, start, end }: JsonLine,
  file: TraceFile,
  { offset, length, isCopy }: Extent,
  sites: SiteTable,
): IndexedLine {
  const kind = KINDS.get(fields.type) ?? 0;
  const isCall = kind === LineFlag.call || kind === LineFlag.open;
  return Object.assign(new IndexedLine(file), {
    ...{ id, start, end, offset, length },
    flags:
      kind |
      ("error" in fields ? LineFlag.threw : 0) |
      (fields.async === true ? LineFlag.async : 0) |
      (fields.start === undefined ? 0 : LineFlag.exact) |
      (isCopy ? LineFlag.copy : 0),
    parent: numberOr(fields.parent, 0),
    request: numberOr(fields.request, 0),
    site: isCall ? sites.intern(fields.name, fields.file, fields.line, fields.label).id : 0,
    level: numberOr(fields.level, isCall ? LEVELS.debug : LEVELS.info),
  });
}

const FIELDS = 10;
const BLOCK_LENGTH = 512 * FIELDS;
/** Further blocks go to a temporary file, if there can be one. */
const BLOCKS_IN_MEMORY = 64;

interface Block {
  file: TraceFile;
  numbers: Float64Array | Extent;
}

/** One thread's lines in the order written, as rows of numbers. */
export class LineIndex {
  private readonly blocks: Block[] = [];
  /** It starts small, since a file may have thousands of short threads. */
  private numbers = new Float64Array(8 * FIELDS);
  private length = 0;
  private file: TraceFile | undefined;

  add(line: IndexedLine): void {
    if (this.length === this.numbers.length || line.file !== this.file) this.endBlock();
    const { numbers, length: at } = this;
    numbers[at] = line.flags;
    numbers[at + 1] = line.id;
    numbers[at + 2] = line.parent;
    numbers[at + 3] = line.request;
    numbers[at + 4] = line.site;
    numbers[at + 5] = line.level;
    numbers[at + 6] = line.start;
    numbers[at + 7] = line.end;
    numbers[at + 8] = line.offset;
    numbers[at + 9] = line.length;
    this.length += FIELDS;
    this.file = line.file;
  }

  /** Lines that are put in `spare` are filled anew. */
  *batches(spare: IndexedLine[] = []): Generator<IndexedLine[]> {
    this.endBlock();
    for (const { file, numbers } of this.blocks) {
      const rows = numbers instanceof Float64Array ? numbers : readNumbers(file, numbers);
      yield linesOf(file, rows, spare);
    }
  }

  private endBlock(): void {
    const { file, blocks } = this;
    if (!file || this.length === 0) return;
    const numbers = this.numbers.slice(0, this.length);
    const stays = blocks.length < BLOCKS_IN_MEMORY || !file.canAdd();
    blocks.push({ file, numbers: stays ? numbers : file.addBytes(Buffer.from(numbers.buffer)) });
    this.length = 0;
    if (this.numbers.length < BLOCK_LENGTH)
      this.numbers = new Float64Array(this.numbers.length * 2);
  }
}

function readNumbers(file: TraceFile, extent: Extent): Float64Array {
  const numbers = new Float64Array(extent.length / Float64Array.BYTES_PER_ELEMENT);
  file.read(extent, Buffer.from(numbers.buffer));
  return numbers;
}

/** A whole number that comes from a `Float64Array` would be boxed in a field. */
const unboxed = (value: number): number => ((value | 0) === value ? value | 0 : value);

function linesOf(file: TraceFile, numbers: Float64Array, spare: IndexedLine[]): IndexedLine[] {
  const lines: IndexedLine[] = [];
  for (let at = 0; at < numbers.length; at += FIELDS) {
    const line = spare.pop() ?? new IndexedLine(file);
    line.file = file;
    line.flags = numbers[at]! | 0;
    line.id = unboxed(numbers[at + 1]!);
    line.parent = unboxed(numbers[at + 2]!);
    line.request = unboxed(numbers[at + 3]!);
    line.site = numbers[at + 4]! | 0;
    line.level = numbers[at + 5]! | 0;
    line.start = numbers[at + 6]!;
    line.end = numbers[at + 7]!;
    line.offset = unboxed(numbers[at + 8]!);
    line.length = numbers[at + 9]! | 0;
    lines.push(line);
  }
  return lines;
}
