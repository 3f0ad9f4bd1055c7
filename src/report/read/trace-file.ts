import * as fs from "node:fs";
import { pipeline } from "node:stream/promises";
import { constants, createGunzip } from "node:zlib";
import { type Diagnostic, LogweaveError } from "../../diagnostics/diagnostic.js";
import { traceCut, traceUnreadable } from "../../diagnostics/report-problems.js";
import { isFields } from "../../trace/formats/render.js";
import type { Snapshot, SnapshotFields } from "../../trace/records.js";
import { TempFile } from "./temp-file.js";

// A value from a file can be of any type.
export const asFields = (value: Snapshot | undefined): SnapshotFields | undefined =>
  isFields(value) ? value : undefined;
export const numberOr = (value: unknown, fallback: number): number =>
  typeof value === "number" ? value : fallback;
export const textOr = <Fallback>(value: unknown, fallback: Fallback): string | Fallback =>
  typeof value === "string" ? value : fallback;

/** A run of bytes in a trace file that one thread wrote. */
export interface Extent {
  offset: number;
  length: number;
  /** It lies among the copies that `TraceFile.addCopy` made, not in the file itself. */
  isCopy?: boolean;
}

interface Page {
  offset: number;
  bytes: Buffer;
  /** It passes to the page that replaces this one. */
  buffer: Buffer;
  isCopy: boolean;
}

const PAGE_SIZE = 1 << 16;
const MAX_PAGES = 32;

/** A trace's bytes, to be read at any offset: threads are merged by reading each at its own pace. */
export class TraceFile {
  readonly size: number;
  private readonly pages: Page[] = [];
  private isDamaged = false;
  private copies: TempFile | undefined;

  private constructor(
    readonly path: string,
    private readonly descriptor: number,
    readonly wasUtf16: boolean,
    readonly warnings: Diagnostic[],
  ) {
    this.size = fs.fstatSync(descriptor).size;
  }

  /** A pipe (`-` is stdin), gzip or UTF-16 is streamed into a temporary file first. */
  static async open(path: string, warnings: Diagnostic[]): Promise<TraceFile> {
    try {
      let descriptor = path === "-" ? await TempFile.from(process.stdin) : fs.openSync(path, "r");
      if (!fs.fstatSync(descriptor).isFile()) {
        descriptor = await TempFile.from(fs.createReadStream("", { fd: descriptor }));
      }
      if (headOf(descriptor).startsWith("1f8b")) descriptor = await gunzipped(descriptor);
      const utf16 = utf16Of(headOf(descriptor));
      if (utf16) descriptor = await TempFile.from(toUtf8(streamOf(descriptor), utf16));
      return new TraceFile(path, descriptor, utf16 !== undefined, warnings);
    } catch (error) {
      if (error instanceof LogweaveError) throw error;
      throw new LogweaveError(traceUnreadable({ file: path }, error), 2);
    }
  }

  /** Gives fewer bytes at the end of the file. They are put in `into`, if it has the room. */
  read({ offset, length, isCopy }: Extent, into?: Buffer): Buffer {
    if (isCopy) return readAt(this.copies!.flush(), offset, length, into);
    return readAt(this.descriptor, offset, Math.max(0, Math.min(length, this.size - offset)), into);
  }

  /** Lines are mostly asked for near the one before, so a page around it is kept. */
  readLine({ offset, length, isCopy = false }: Extent): string {
    const holds = (page: Page): boolean =>
      page.isCopy === isCopy &&
      page.offset <= offset &&
      offset + length <= page.offset + page.bytes.length;
    let page = this.pages.findLast(holds);
    if (!page) {
      const start = offset - (offset % PAGE_SIZE);
      const oldest = this.pages.length < MAX_PAGES ? undefined : this.pages.shift();
      const buffer = oldest?.buffer ?? Buffer.allocUnsafe(2 * PAGE_SIZE);
      const bytes = this.read({ offset: start, length: PAGE_SIZE + length, isCopy }, buffer);
      this.pages.push((page = { offset: start, bytes, buffer, isCopy }));
    }
    return page.bytes.toString("utf8", offset - page.offset, offset - page.offset + length);
  }

  /** Keeps a line that the file holds only wrapped or in pieces, so that `read` can give it. */
  addCopy(line: string): Extent {
    return this.addBytes(Buffer.from(`${line}\n`));
  }

  canAdd(): boolean {
    try {
      return !!(this.copies ??= new TempFile());
    } catch {
      return false;
    }
  }

  addBytes(bytes: Buffer): Extent {
    const copies = (this.copies ??= new TempFile());
    copies.append(bytes);
    return { offset: copies.size - bytes.length, length: bytes.length, isCopy: true };
  }

  /** Warns once for the file. */
  reportDamage(skipped?: string, line: number | null = null): void {
    if (!this.isDamaged) this.warnings.push(traceCut({ file: this.path, line }, skipped));
    this.isDamaged = true;
  }

  close(): void {
    fs.closeSync(this.descriptor);
    this.copies?.close();
  }
}

function readAt(descriptor: number, offset: number, length: number, into?: Buffer): Buffer {
  const bytes = into && into.length >= length ? into : Buffer.allocUnsafe(length);
  return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, length, offset));
}

const headOf = (descriptor: number): string => readAt(descriptor, 0, 4).toString("hex");

/** The stream closes the descriptor. */
const streamOf = (fd: number): fs.ReadStream => fs.createReadStream("", { fd, start: 0 });

async function gunzipped(descriptor: number): Promise<number> {
  // With this flush, a cut archive gives what it holds.
  const gunzip = createGunzip({ finishFlush: constants.Z_SYNC_FLUSH, chunkSize: 1 << 18 });
  const [unpacked] = await Promise.all([
    TempFile.from(gunzip),
    pipeline(streamOf(descriptor), gunzip),
  ]);
  return unpacked;
}

/** By the byte-order mark, or else by the zero halves of two ASCII characters. */
function utf16Of(head: string): string | undefined {
  if (/^(fffe|((?!00)..00){2})/.test(head)) return "utf-16le";
  if (/^(feff|(00(?!00)..){2})/.test(head)) return "utf-16be";
  return undefined;
}

async function* toUtf8(source: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const bytes of source) yield Buffer.from(decoder.decode(bytes, { stream: true }));
}
