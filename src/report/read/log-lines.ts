/** The lines that a program wrote, from a file in which a container runtime or a shell split them. */
import { isUtf8 } from "node:buffer";
import { NEWLINE } from "../../trace/recording.js";
import { parseObject, RECORD_HEAD } from "./json-line.js";
import type { Extent, TraceFile } from "./trace-file.js";

export interface LogLine {
  text: string;
  /** Of the file's line on which it begins, from 1. */
  number: number;
  /** Where the file holds it, if it does so in one piece and unwrapped. */
  extent?: Extent | undefined;
  isUtf8: boolean;
}

const BLOCK_SIZE = 1 << 16;
/** No line of ours is longer, and a file that is no trace may have no newline at all. */
const MAX_LINE = 1 << 26;

/** Kubernetes's CRI: time, stream, and P for a part of a line or F for its end. */
const CRI_HEADER =
  /^(.*?)\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d) (stdout|stderr) ([PF])(?::\S*)?(?: |$)/;
const MAX_HEADER = 400;
const DOCKER_KEYS = new Set(["log", "stream", "time", "attrs"]);

/** All or part of a line, as a container runtime stored it. */
interface Piece {
  /** What a tool such as grep put before the runtime's own line. */
  prefix: string;
  stream: string;
  bytes: Buffer;
  isLast: boolean;
}

/** Gets the first look at each whole line of valid UTF-8. A line that it takes is not given again. */
export interface LineTaker {
  /** The file's bytes from `offset` on. `text` has a character for each. */
  setBlock(bytes: Buffer, text: string, offset: number): void;
  take(from: number, newline: number): boolean;
}

export const logLines = (file: TraceFile, taker: LineTaker): Iterable<LogLine> =>
  file.wasUtf16 ? rejoined(containerLines(file)) : containerLines(file, taker);

function* containerLines(file: TraceFile, taker?: LineTaker): Generator<LogLine> {
  // Pieces of stdout and stderr may alternate, and a piece may end inside a character.
  const unfinished = new Map<string, { parts: Buffer[]; number: number }>();
  for (const { bytes, offset, number } of fileLines(file, taker)) {
    const line = decode(bytes, number);
    const piece = dockerPiece(line.text) ?? criPiece(line.text, bytes);
    if (!piece) {
      line.extent = { offset, length: bytes.length };
      yield line;
      continue;
    }
    const key = piece.prefix + piece.stream;
    const pending = unfinished.get(key) ?? { parts: [Buffer.from(piece.prefix)], number };
    pending.parts.push(piece.bytes);
    unfinished.set(key, pending);
    if (!piece.isLast) continue;
    unfinished.delete(key);
    yield decode(Buffer.concat(pending.parts), pending.number);
  }
  for (const rest of unfinished.values()) yield decode(Buffer.concat(rest.parts), rest.number);
}

/** A record that is still not whole after so many lines is cut short. */
const MAX_WRAPPED_LINES = 10_000;

/** Windows PowerShell, which writes UTF-16, breaks a program's stderr at the console's width. */
function* rejoined(lines: Iterable<LogLine>): Generator<LogLine> {
  const held: LogLine[] = [];
  for (const line of lines) {
    const begins = line.text.includes(RECORD_HEAD);
    if (begins || held.length > MAX_WRAPPED_LINES) yield* held.splice(0);
    if (!begins && held.length === 0) {
      yield line;
      continue;
    }
    held.push(line);
    if (!line.text.trimEnd().endsWith("}")) continue;
    const text = held.map((part) => part.text.replace(/\r?\n$/, "")).join("");
    if (!parseObject(text.slice(text.indexOf(RECORD_HEAD)))) continue;
    yield held.length === 1 ? held.pop()! : { ...held.splice(0)[0]!, text, extent: undefined };
  }
  yield* held;
}

function decode(bytes: Buffer, number: number): LogLine {
  const text = bytes.toString();
  return { text, number, isUtf8: !text.includes("\uFFFD") || isUtf8(bytes) };
}

/** Docker's json-file driver ends only the last piece of a line with a newline. */
function dockerPiece(text: string): Piece | undefined {
  const at = text.indexOf("{");
  const fields = text.startsWith('{"log":', at) ? parseObject(text.slice(at)) : undefined;
  if (typeof fields?.log !== "string" || typeof fields.stream !== "string") return undefined;
  if (!Object.keys(fields).every((key) => DOCKER_KEYS.has(key))) return undefined;
  const { log, stream } = fields;
  const prefix = text.slice(0, at).trimStart();
  return { prefix, stream, bytes: Buffer.from(log), isLast: log.endsWith("\n") };
}

function criPiece(text: string, bytes: Buffer): Piece | undefined {
  const header = text.startsWith("{")
    ? null
    : CRI_HEADER.exec(text.slice(0, MAX_HEADER).replace(/\r?\n$/, ""));
  if (!header || header[1]!.includes('{"')) return undefined;
  const ending = text.endsWith("\r\n") ? 2 : Number(text.endsWith("\n"));
  return {
    prefix: header[1]!.trimStart(),
    stream: header[2]!,
    bytes: Buffer.from(bytes.subarray(Buffer.byteLength(header[0]), bytes.length - ending)),
    isLast: header[3] === "F",
  };
}

/** A line's bytes are overwritten once the next is asked for. */
function* fileLines(
  file: TraceFile,
  taker: LineTaker | undefined,
): Generator<{ bytes: Buffer; offset: number; number: number }> {
  let number = 0;
  const buffer = Buffer.allocUnsafe(BLOCK_SIZE);
  for (let offset = 0, length = BLOCK_SIZE; offset < file.size;) {
    const block = file.read({ offset, length }, buffer);
    const isLast = block.length < length;
    const whole = block.subarray(0, block.lastIndexOf(NEWLINE) + 1);
    const text = whole.toString("latin1");
    const first = isUtf8(whole) ? taker : undefined;
    first?.setBlock(whole, text, offset);
    let from = 0;
    while (from < (isLast ? block.length : text.length)) {
      const to = text.indexOf("\n", from) + 1 || block.length;
      number++;
      if (to > text.length || !first?.take(from, to - 1))
        yield { bytes: block.subarray(from, to), offset: offset + from, number };
      from = to;
    }
    if (isLast) return;
    if (from === 0 && length < MAX_LINE) length *= 4;
    else offset += from || length;
  }
}
