/** Decodes and encodes `mappings`. docs/source-maps.md says why no library does this. */
import { InvalidMap } from "./json-fields.js";
import { NONE, Segments } from "./segments.js";

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const COMMA = 0x2c;
const SEMICOLON = 0x3b;
/** Set in each digit of a number but its last. The five bits below it carry the value. */
const CONTINUES = 32;
/** The most that a field of a segment may hold. */
export const LARGEST = 2 ** 31 - 1;

const VALUES = new Int8Array(128).fill(NONE);
for (let value = 0; value < DIGITS.length; value++) VALUES[DIGITS.charCodeAt(value)] = value;

const FIELD_NAMES = ["column", "source index", "original line", "original column", "name index"];
const TYPICAL_SEGMENT_LENGTH = 5;

/** Reads `mappings`, and checks it against the format as it goes. */
export function decodeMappings(mappings: string, sourceCount: number, nameCount: number): Segments {
  const segments = new Segments(Math.ceil(mappings.length / TYPICAL_SEGMENT_LENGTH));
  const limits = Int32Array.of(LARGEST, sourceCount - 1, LARGEST, LARGEST, nameCount - 1);
  const fields = new Int32Array(FIELD_NAMES.length);
  let line = 0;
  let filled = 0;
  let sorted = true;
  let afterComma = false;

  for (let at = 0; at <= mappings.length;) {
    const code = at < mappings.length ? mappings.charCodeAt(at) : SEMICOLON;
    if (code === COMMA || code === SEMICOLON) {
      if (filled === 1) segments.add(line, fields[0]!, NONE, 0, 0, NONE);
      else if (filled >= 4) {
        const name = filled === 5 ? fields[4]! : NONE;
        segments.add(line, fields[0]!, fields[1]!, fields[2]!, fields[3]!, name);
      } else if (filled > 0 || afterComma || code === COMMA) {
        throw fault(line, `a segment with ${filled} fields, not 1, 4 or 5`);
      }
      filled = 0;
      afterComma = code === COMMA;
      if (!afterComma) {
        if (!sorted) segments.sortLine(line);
        sorted = true;
        fields[0] = 0;
        line++;
      }
      at++;
      continue;
    }

    let bits = 0;
    for (let shift = 0, digit = CONTINUES; digit & CONTINUES; shift += 5) {
      digit = VALUES[mappings.charCodeAt(at++)] ?? NONE;
      if (digit === NONE) throw fault(line, describeNonDigit(mappings[at - 1]));
      const part = digit & (CONTINUES - 1);
      if (shift >= 30 && part > (shift === 30 ? 3 : 0)) throw fault(line, "a number over 32 bits");
      bits |= part << shift;
    }
    if (filled === fields.length) throw fault(line, "a segment with more than 5 fields");
    const step = bits & 1 ? 0 - (bits >>> 1) : bits >>> 1;
    const value = fields[filled]! + step;
    if (value < 0 || value > limits[filled]!) {
      throw fault(line, `the ${FIELD_NAMES[filled]} ${value}, which is out of range`);
    }
    if (filled === 0 && step < 0) sorted = false;
    fields[filled++] = value;
  }
  return segments;
}

function describeNonDigit(character: string | undefined): string {
  if (character === undefined || ",;".includes(character)) return "a number that is cut short";
  return `the character ${JSON.stringify(character)}, which is not base64`;
}

function fault(line: number, found: string): InvalidMap {
  return new InvalidMap(`for line ${line + 1}, "mappings" has ${found}`);
}

const CODES = Uint8Array.from(DIGITS, (digit) => digit.charCodeAt(0));
const ZERO = CODES[0]!;
/** Chunks grow, so that the many small files of a project take little memory. */
const FIRST_CHUNK_SIZE = 4000;
const LARGEST_CHUNK_SIZE = 1 << 20;
const LONGEST_SEGMENT = 36;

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

  /** Starts a segment. Unless `addOrigin` follows, the code from this column on is unmapped. */
  addSegment(column: number): void {
    if (this.length >= this.limit) this.startChunk();
    if (this.lineIsEmpty) this.lineIsEmpty = false;
    else this.chunk[this.length++] = COMMA;
    this.write(column - this.column);
    this.column = column;
  }

  addOrigin(source: number, line: number, column: number, name = NONE): void {
    this.write(source - this.source);
    this.write(line - this.originalLine);
    this.write(column - this.originalColumn);
    this.source = source;
    this.originalLine = line;
    this.originalColumn = column;
    if (name === NONE) return;
    this.write(name - this.name);
    this.name = name;
  }

  /** Adds a segment that lies `distance` columns after the last one, in the code and in its source. */
  addFollowing(distance: number): void {
    if (this.length >= this.limit) this.startChunk();
    this.chunk[this.length++] = COMMA;
    this.write(distance);
    this.chunk[this.length++] = ZERO;
    this.chunk[this.length++] = ZERO;
    this.write(distance);
    this.column += distance;
    this.originalColumn += distance;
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

  private write(value: number): void {
    let bits = value < 0 ? (-value << 1) | 1 : value << 1;
    for (; bits >>> 5 !== 0; bits >>>= 5) {
      this.chunk[this.length++] = CODES[(bits & (CONTINUES - 1)) | CONTINUES]!;
    }
    this.chunk[this.length++] = CODES[bits]!;
  }

  private startChunk(): void {
    this.chunks.push(this.chunk.subarray(0, this.length));
    this.chunk = Buffer.allocUnsafe(Math.min(this.chunk.length * 4, LARGEST_CHUNK_SIZE));
    this.limit = this.chunk.length - LONGEST_SEGMENT;
    this.length = 0;
  }
}
