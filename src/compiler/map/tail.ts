import type { MapComment } from "../parse/map-comment.js";

/** The comments that end a file, where tools look for `debugId`, `sourceURL` and licences. */
export interface Tail {
  start: number;
  /** What precedes the map comment, or all of it. */
  before: string;
  after: string;
  /** It holds no more than pragmas, so nothing is lost if it moves down a line. */
  canMove: boolean;
}

/** What follows the last statement on its own line, but for pragmas. */
const REST_OF_LINE = /(?:[ \t]*(?:\/\*(?![#@])[^]*?\*\/|\/\/(?![#@]).*))*[ \t]*/y;
const PRAGMA = /\/\/[#@].*/g;

export function splitTail(code: string, codeEnd: number, comment: MapComment | undefined): Tail {
  REST_OF_LINE.lastIndex = codeEnd;
  const start = codeEnd + REST_OF_LINE.exec(code)![0].length;
  const inTail = comment && comment.start >= start ? comment : undefined;
  const before = code.slice(start, inTail?.start);
  const after = inTail ? code.slice(inTail.end) : "";
  return { start, before, after, canMove: `${before}\n${after}`.replace(PRAGMA, "").trim() === "" };
}

/** The pieces of `code`, then the parts that are not empty, so that the code and each end a line. */
export function* withLines(
  code: Iterable<string>,
  parts: readonly string[],
  lineBreak: string,
): Iterable<string> {
  let last = "";
  for (const piece of code) if (piece !== "") yield (last = piece);
  for (const part of parts.filter((it) => it !== "")) {
    yield endsLine(last) || /^[\r\n]/.test(part) ? part : lineBreak + part;
    last = part;
  }
  if (!endsLine(last)) yield lineBreak;
}

const endsLine = (text: string): boolean => text.endsWith("\n") || text.endsWith("\r");
