import type { Insertion } from "../weave/insertion.js";
import type { BuiltText } from "./built-text.js";
import type { MappingsWriter } from "./mappings-writer.js";
import { NONE } from "./segments.js";

const SPACE = 0;
const WORD = 1;
const MARK = 2;

const KINDS = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  return /[\w$]/.test(character) ? WORD : /\s/.test(character) ? SPACE : MARK;
});

const WIDE_SPACE = /\s/;

/**
 * Writes a map back to the input itself, with a segment for each word and each punctuation mark.
 * That is wherever a token can start, so every column in a stack trace comes out as it was.
 */
export function identityMappings(
  writer: MappingsWriter,
  text: BuiltText,
  insertions: readonly Insertion[],
): void {
  const { code } = text;
  let pending = 0;
  for (let line = 0; line < text.lineCount; line++) {
    const lineStart = text.startOf(line);
    const lineEnd = text.endOf(line);
    let from = lineStart;
    let shift = 0;
    for (; pending < insertions.length && insertions[pending]!.at < lineEnd; pending++) {
      const { text: added, anchor } = insertions[pending]!;
      const at = Math.max(insertions[pending]!.at, lineStart);
      if (added === "") continue;
      mapTokens(writer, code, from, at, line, lineStart, shift);
      const column = at - lineStart;
      const place = anchor === undefined ? { line, column } : text.locate(anchor);
      writer.add(column + shift, 0, place.line, place.column, NONE);
      shift += added.length;
      from = at;
    }
    mapTokens(writer, code, from, Math.min(lineEnd, code.length), line, lineStart, shift);
    writer.endLine();
  }
}

function mapTokens(
  writer: MappingsWriter,
  code: string,
  from: number,
  to: number,
  line: number,
  lineStart: number,
  shift: number,
): void {
  let previous = SPACE;
  let last = NONE;
  for (let at = from; at < to; at++) {
    const unit = code.charCodeAt(at);
    const kind = unit < 128 ? KINDS[unit]! : WIDE_SPACE.test(code[at]!) ? SPACE : WORD;
    if (kind === MARK || (kind === WORD && previous !== WORD)) {
      if (last === NONE) writer.add(at - lineStart + shift, 0, line, at - lineStart, NONE);
      else writer.advance(at - last);
      last = at;
    }
    previous = kind;
  }
}
