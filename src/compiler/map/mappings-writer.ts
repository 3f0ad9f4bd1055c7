import { NONE } from "./segments.js";
import { COMMA, CONTINUES, DIGITS, SEMICOLON } from "./vlq.js";

const CODES = Uint8Array.from(DIGITS, (digit) => digit.charCodeAt(0));
/** Chunks grow, so that the many small files of a tree take little memory. */
const FIRST_CHUNK_SIZE = 4000;
const LARGEST_CHUNK_SIZE = 1 << 20;
const LONGEST_SEGMENT = 36;
/** Numbers from 0 up to here take one digit. */
const ONE_DIGIT = 15;
const ZERO = CODES[0]!;

/** Encodes segments as they come, with no object for any of them. */
export class MappingsWriter {
  private readonly chunks: Buffer[] = [];
  private chunk = Buffer.allocUnsafe(FIRST_CHUNK_SIZE);
  /** While `length` is below this, one more segment fits. */
  private limit = FIRST_CHUNK_SIZE - LONGEST_SEGMENT;
  private length = 0;
  private lineIsEmpty = true;
  private column = 0;
  private source = 0;
  private originalLine = 0;
  private originalColumn = 0;
  private name = 0;

  /** With `NONE` for the source, the code from this column on is unmapped. */
  add(
    column: number,
    source: number,
    originalLine: number,
    originalColumn: number,
    name: number,
  ): void {
    if (this.length >= this.limit) this.startChunk();
    const { chunk } = this;
    let at = this.length;
    if (this.lineIsEmpty) this.lineIsEmpty = false;
    else chunk[at++] = COMMA;
    at = writeNumber(chunk, at, column - this.column);
    this.column = column;
    if (source !== NONE) {
      at = writeNumber(chunk, at, source - this.source);
      at = writeNumber(chunk, at, originalLine - this.originalLine);
      at = writeNumber(chunk, at, originalColumn - this.originalColumn);
      this.source = source;
      this.originalLine = originalLine;
      this.originalColumn = originalColumn;
      if (name !== NONE) {
        at = writeNumber(chunk, at, name - this.name);
        this.name = name;
      }
    }
    this.length = at;
  }

  /** Adds a segment `step` columns after the last one, both here and in its source. */
  advance(step: number): void {
    if (this.length >= this.limit) this.startChunk();
    const { chunk } = this;
    let at = this.length;
    chunk[at] = COMMA;
    if (step > ONE_DIGIT) {
      at = writeNumber(chunk, at + 1, step);
      chunk[at] = chunk[at + 1] = ZERO;
      this.length = writeNumber(chunk, at + 2, step);
    } else {
      chunk[at + 1] = chunk[at + 4] = CODES[step << 1]!;
      chunk[at + 2] = chunk[at + 3] = ZERO;
      this.length = at + 5;
    }
    this.column += step;
    this.originalColumn += step;
  }

  endLine(): void {
    if (this.length >= this.limit) this.startChunk();
    this.chunk[this.length++] = SEMICOLON;
    this.lineIsEmpty = true;
    this.column = 0;
  }

  /** The text of `mappings`, in pieces. */
  finish(): Buffer[] {
    return [...this.chunks, this.chunk.subarray(0, this.length)];
  }

  private startChunk(): void {
    this.chunks.push(this.chunk.subarray(0, this.length));
    this.chunk = Buffer.allocUnsafe(Math.min(this.chunk.length * 4, LARGEST_CHUNK_SIZE));
    this.limit = this.chunk.length - LONGEST_SEGMENT;
    this.length = 0;
  }
}

function writeNumber(chunk: Uint8Array, at: number, value: number): number {
  let bits = value < 0 ? (-value << 1) | 1 : value << 1;
  while (bits >>> 5 !== 0) {
    chunk[at++] = CODES[(bits & (CONTINUES - 1)) | CONTINUES]!;
    bits >>>= 5;
  }
  chunk[at] = CODES[bits]!;
  return at + 1;
}
