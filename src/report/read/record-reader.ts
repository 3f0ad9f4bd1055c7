import { COUNT_MASK, HAS_TEXT, NEWLINE } from "../../trace/recording.js";
import type { Snapshot } from "../../trace/records.js";

/** Splits one chunk into records. All kinds have one grammar, so it need not know any. */
export class RecordReader {
  kind = 0;
  /** Those that the record leaves out are 0. */
  readonly numbers = new Float64Array(COUNT_MASK);
  private at = 0;
  private count = 0;
  private textStart = 0;
  private textEnd = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly onDamage: () => void,
  ) {}

  /** Moves to the next record. False if no complete one is left. */
  next(): boolean {
    const { bytes, numbers } = this;
    if (this.at >= bytes.length) return false;
    const tag = this.number();
    const count = tag & COUNT_MASK;
    for (let index = 0; index < count; index++) numbers[index] = this.number();
    for (let index = count; index < this.count; index++) numbers[index] = 0;
    this.count = count;
    this.kind = tag - (tag & (HAS_TEXT | COUNT_MASK));
    this.textStart = this.textEnd = this.at;
    if (tag & HAS_TEXT && this.at <= bytes.length) {
      // Most texts are so short that a loop beats a call to `indexOf`.
      let end = this.at;
      while (end < bytes.length && bytes[end] !== NEWLINE) end++;
      this.textEnd = end;
      this.at = end + 1;
    }
    if (this.at > bytes.length) this.onDamage();
    return this.at <= bytes.length;
  }

  text(): Snapshot | undefined {
    if (this.textEnd === this.textStart) return undefined;
    try {
      return JSON.parse(this.bytes.toString("utf8", this.textStart, this.textEnd)) as Snapshot;
    } catch {
      this.onDamage();
      return undefined;
    }
  }

  /** The text of a record that keeps a list there. */
  list(): Snapshot[] {
    const text = this.text();
    return Array.isArray(text) ? text : [];
  }

  private number(): number {
    const { bytes } = this;
    let byte = bytes[this.at++] ?? 0;
    const isNegative = byte & 1;
    let value = (byte & 127) >> 1;
    for (let scale = 64; byte > 127 && scale < 2 ** 53; scale *= 128) {
      byte = bytes[this.at++] ?? 0;
      value += (byte & 127) * scale;
    }
    return isNegative ? -value - 1 : value;
  }
}
