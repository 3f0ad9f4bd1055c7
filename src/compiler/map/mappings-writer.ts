import { NONE } from "./segments.js";
import { COMMA, CONTINUES, DIGITS, SEMICOLON } from "./vlq.js";

const CODES = Uint8Array.from(DIGITS, (digit) => digit.charCodeAt(0));
const CHUNK_SIZE = 1 << 18;
const LONGEST_SEGMENT = 36;

/** Encodes segments as they come, with no object for any of them. */
export class MappingsWriter {
  private text = "";
  private readonly chunk = Buffer.allocUnsafe(CHUNK_SIZE + LONGEST_SEGMENT);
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
    if (this.length >= CHUNK_SIZE) this.flush();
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

  endLine(): void {
    if (this.length >= CHUNK_SIZE) this.flush();
    this.chunk[this.length++] = SEMICOLON;
    this.lineIsEmpty = true;
    this.column = 0;
  }

  finish(): string {
    this.flush();
    return this.text;
  }

  private flush(): void {
    this.text += this.chunk.toString("latin1", 0, this.length);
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
