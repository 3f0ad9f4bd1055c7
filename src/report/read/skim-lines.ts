/**
 * Reads the start and the end of a call's line just as the runtime writes them, and skips the values
 * between. That is several times as fast as `JSON.parse`, to which any other line is left.
 */
import type { SnapshotFields } from "../../trace/records.js";
import { parseObject } from "./json-line.js";
import { IndexedLine, LineFlag } from "./line-index.js";
import type { SiteTable } from "./site-table.js";
import type { TraceFile } from "./trace-file.js";

const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/.source;
const HEAD = new RegExp(
  `\\{"v":1,"type":"call","level":\\d\\d,"time":\\d+,"msg":${STRING},"id":(?=[1-9])`,
  "y",
);
/** Matches nearly every head, and unlike `HEAD` only valid JSON. */
const PLAIN_HEAD =
  /\{"v":1,"type":"call","level":[1-9]\d,"time":[1-9]\d*,"msg":"[ !#-[\]-\xff]*","id":(?=[1-9])/y;
const LEVEL_AT = '{"v":1,"type":"call","level":'.length;
const SITE = new RegExp(
  `,"name":${STRING},"file":${STRING},"line":\\d+(?:,"label":${STRING})?`,
  "y",
);
const WRITER = /^(?:,"run":"[\w-]*")?(?:,"pid":\d+)?(?:,"thread":\d+)?\}\r?$/;
/**
 * The key after a call's values, or else a reason to leave the line to the parser: only it can tell
 * the call's `error` from a value's, and a record that was cut short has the next one on its line.
 */
const AFTER_VALUES = /,"ms":|"error":|\{"v":1,"type":/g;

const bytesOf = (text: string): Buffer => Buffer.from(text, "latin1");
/** A slice would keep its whole block alive. */
const copyOf = (text: string): string => bytesOf(text).toString("latin1");

const PARENT = bytesOf(',"parent":');
const NULL = bytesOf("null");
const REQUEST = bytesOf(',"request":');
const MS = bytesOf(',"ms":');
const START = bytesOf(',"start":');
const ASYNC = bytesOf(',"async":true');
const KEY = bytesOf(',"');

export class LineSkimmer {
  /** Of the last line that was read. It is filled anew for each. */
  readonly line: IndexedLine;
  /** That line's `run`, `pid` and `thread`: the same object for the same ones. */
  writer: SnapshotFields = {};
  /** How that line ended, with its newline. */
  private ending: Buffer | undefined;
  private readonly writers = new Map<string, [SnapshotFields, Buffer]>();
  private readonly siteIds = new Map<string, number>();
  /** A block of the file, the same with a character for each byte, and where in the file it starts. */
  private bytes: Buffer = Buffer.alloc(0);
  private text = "";
  private offset = 0;
  private at = 0;
  /** Whether all that was read of the line is valid JSON, so that only its values need parsing. */
  private isValid = false;

  constructor(
    file: TraceFile,
    private readonly sites: SiteTable,
  ) {
    this.line = new IndexedLine(file);
  }

  setBlock(bytes: Buffer, text: string, offset: number): void {
    this.bytes = bytes;
    this.text = text;
    this.offset = offset;
  }

  /** Reads the block's line that ends with the newline at `newline`, if it can. */
  read(from: number, newline: number): boolean {
    const { text, line } = this;
    this.at = from;
    this.isValid = this.skip(PLAIN_HEAD);
    if (!this.isValid && !this.skip(HEAD)) return false;
    line.id = this.number();
    if (!this.take(PARENT)) return false;
    line.parent = this.take(NULL) ? 0 : this.number();
    line.request = this.take(REQUEST) ? this.number() : 0;
    const siteStart = this.at;
    if (!this.skip(SITE)) return false;
    const siteEnd = this.at;
    if (!this.skip(AFTER_VALUES) || this.at > newline) return false;
    const valuesEnd = (this.at -= MS.length);
    if (!this.take(MS)) return false;
    const ms = this.number();
    if (!this.take(START)) return false;
    line.start = this.number();
    line.end = line.start + ms;
    line.flags = LineFlag.call | LineFlag.exact | (this.take(ASYNC) ? LineFlag.async : 0);
    if (!this.readWriter(newline)) return false;
    line.site = this.siteId(text.slice(siteStart, siteEnd));
    this.at = from + LEVEL_AT;
    line.level = this.number();
    this.at = siteEnd;
    const isWhole = !this.isValid || !this.take(KEY);
    const first = isWhole ? from : siteEnd + 1;
    line.flags |= isWhole ? 0 : LineFlag.values;
    line.offset = this.offset + first;
    line.length = isWhole ? newline + 1 - first : Math.max(0, valuesEnd - first);
    return line.site >= 0 && !Number.isNaN(line.end + line.parent + line.request);
  }

  private take(literal: Buffer): boolean {
    const { bytes, at } = this;
    for (let index = 0; index < literal.length; index++)
      if (bytes[at + index] !== literal[index]) return false;
    this.at += literal.length;
    return true;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  /** Gives NaN where there is none. */
  private number(): number {
    const { bytes, text, at: from } = this;
    let at = from;
    let digits = 0;
    let point = -1;
    for (let code; (code = bytes[at]!) <= 57 && code >= 46 && code !== 47; at++) {
      if (code === 46 && point >= 0) this.isValid = false;
      if (code === 46) point = at;
      else digits = digits * 10 + (code - 48);
    }
    this.at = at;
    // JSON has no such numbers as `.5`, `5.` and `05`.
    const whole = (point < 0 ? at : point) - from;
    if (whole === 0 || point === at - 1 || (whole > 1 && bytes[from] === 48)) this.isValid = false;
    if (at === from) return NaN;
    return point < 0 ? digits : point === at - 4 ? digits / 1000 : Number(text.slice(from, at));
  }

  private readWriter(newline: number): boolean {
    if (this.ending && this.take(this.ending)) return true;
    const text = this.text.slice(this.at, newline);
    let known = this.writers.get(text);
    if (!known) {
      const writer = WRITER.test(text) ? parseObject(`{${text.replace(",", "")}`) : undefined;
      if (!writer) return false;
      this.writers.set(copyOf(text), (known = [writer, bytesOf(`${text}\n`)]));
    }
    [this.writer, this.ending] = known;
    return true;
  }

  /** Gives -1 for text that is no JSON. */
  private siteId(text: string): number {
    let id = this.siteIds.get(text);
    if (id === undefined) {
      const site = parseObject(`{${bytesOf(text.slice(1)).toString()}}`);
      id = site ? this.sites.intern(site.name, site.file, site.line, site.label).id : -1;
      this.siteIds.set(copyOf(text), id);
    }
    return id;
  }
}
