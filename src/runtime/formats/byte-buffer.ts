import { codeAt, realm, setPrototypeOf } from "../../trace/intrinsics.js";
import { NEWLINE } from "../../trace/recording.js";

const { Uint8Array: Bytes, Float64Array: Doubles, ArrayBuffer: Memory } = realm;

const BACKSLASH = 0x5c;
const LETTER_U = 0x75;
const MAX_NUMBER_SIZE = 8;
/** Up to here the engine keeps a number out of floating point. */
const MAX_SMALL = 0x3fffffff;

/** Writes the parts of a recording's records. Only texts make room for themselves: `reserve` it for the rest. */
export class ByteBuffer {
  declare at: number;
  declare bytes: Uint8Array;
  declare private memory: ArrayBuffer;
  declare private capacity: number;
  declare private readonly double: Float64Array;
  declare private readonly doubleBytes: Uint8Array;
  /** 7 where the machine stores a number's highest byte first. */
  declare private readonly byteOrder: number;

  constructor(capacity: number) {
    this.at = 0;
    this.memory = new Memory(capacity);
    this.bytes = new Bytes(this.memory);
    this.capacity = capacity;
    const scratch = new Memory(8);
    this.double = new Doubles(scratch);
    this.doubleBytes = new Bytes(scratch);
    this.double[0] = 1;
    this.byteOrder = this.doubleBytes[0] ? 7 : 0;
  }

  reserve(size: number): void {
    if (this.at + size > this.capacity) this.grow((this.at + size) * 2);
  }

  private grow(capacity: number): void {
    const memory = new Memory(capacity);
    const bytes = new Bytes(memory);
    for (let at = 0; at < this.at; at++) bytes[at] = this.bytes[at]!;
    this.memory = memory;
    this.bytes = bytes;
    this.capacity = capacity;
  }

  /** Seven bits a byte, lowest first. */
  putUnsigned(value: number): void {
    if (value > MAX_SMALL) return this.putLarge(value);
    const { bytes } = this;
    let { at } = this;
    let rest = value | 0;
    for (; rest > 127; rest >>= 7) bytes[at++] = rest | 128;
    bytes[at] = rest;
    this.at = at + 1;
  }

  private putLarge(value: number): void {
    this.bytes[this.at++] = value | 128;
    this.putUnsigned((value - (value & 127)) / 128);
  }

  /** Zigzag, so that a number near 0 is short. */
  putSigned(value: number): void {
    if (value >= 0 && value < 64) this.bytes[this.at++] = value << 1;
    else this.putUnsigned(value < 0 ? -2 * value - 1 : 2 * value);
  }

  putDouble(value: number): void {
    this.double[0] = value;
    for (let at = 0; at < 8; at++) this.bytes[this.at++] = this.doubleBytes[at ^ this.byteOrder]!;
  }

  /** Each UTF-16 unit as an unsigned number, which leaves ASCII as it is. */
  putUnits(text: string): void {
    this.reserve(text.length * 3);
    for (let at = 0; at < text.length; at++) this.putUnsigned(codeAt(text, at));
  }

  /** Everything outside ASCII is escaped, which needs no encoder from the host. */
  putJsonLine(json: string): void {
    this.reserve(json.length * 6 + 1);
    const { bytes } = this;
    for (let index = 0; index < json.length; index++) {
      const code = codeAt(json, index);
      bytes[this.at++] = code < 128 ? code : BACKSLASH;
      if (code < 128) continue;
      bytes[this.at++] = LETTER_U;
      for (let shift = 12; shift >= 0; shift -= 4)
        bytes[this.at++] = codeAt("0123456789abcdef", (code >> shift) & 15);
    }
    bytes[this.at++] = NEWLINE;
  }

  /** Leaves a byte for the size of what follows, and gives the place for `endSized`. */
  beginSized(): number {
    return ++this.at;
  }

  endSized(start: number): void {
    const size = this.at - start;
    if (size < 128) this.bytes[start - 1] = size;
    else this.insertSize(start, size);
  }

  private insertSize(start: number, size: number): void {
    let extra = 0;
    for (let rest = size; rest > 127; rest >>= 7) extra++;
    this.reserve(MAX_NUMBER_SIZE);
    const { bytes } = this;
    for (let at = this.at - 1; at >= start; at--) bytes[at + extra] = bytes[at]!;
    this.at = start - 1;
    this.putUnsigned(size);
    this.at += size;
  }

  /** The first `size` bytes, not copied. */
  view(size: number): Uint8Array {
    return new Bytes(this.memory, 0, size);
  }
}

// No setter on `Object.prototype` may see a field being set.
setPrototypeOf(ByteBuffer.prototype, null);
