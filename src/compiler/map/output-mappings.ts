/** The woven file's segments: the input map's, moved, or else new ones that lead to the input. */
import type { BuiltText } from "./built-text.js";
import { LARGEST, type MappingsWriter } from "./mappings-codec.js";
import { NONE, type Segments } from "./segments.js";

/** Text added to the input. It holds no line break. Lists are sorted; ties go in list order. */
export interface Insertion {
  at: number;
  text: string;
  /** The input offset whose mapping this text takes. By default, `at`. */
  anchor?: number;
}

/** Writes the input's segments, each moved right by the text inserted before it on its line. */
export function shiftMappings(
  writer: MappingsWriter,
  text: BuiltText,
  insertions: readonly Insertion[],
  segments: Segments,
): void {
  const copy = (index: number, column: number): void => {
    writer.addSegment(Math.min(column, LARGEST));
    const source = segments.source(index);
    if (source === NONE) return;
    const name = segments.name(index);
    writer.addOrigin(source, segments.originalLine(index), segments.originalColumn(index), name);
  };
  const covering = (offset: number): number => {
    const { line, column } = text.locate(offset);
    return segments.covering(line, column);
  };

  let pending = 0;
  for (let line = 0; line < text.lineCount; line++) {
    const lineStart = text.startOf(line);
    const lineEnd = text.endOf(line);
    const first = segments.firstOn(line);
    const end = segments.firstOn(line + 1);
    let next = first;
    let shift = 0;

    while (pending < insertions.length && insertions[pending]!.at < lineEnd) {
      const { at } = insertions[pending]!;
      const column = Math.max(at - lineStart, 0);
      for (; next < end && segments.column(next) < column; next++) {
        copy(next, segments.column(next) + shift);
      }
      const interrupted = next > first ? next - 1 : NONE;
      const startsHere = next < end && segments.column(next) === column;
      const own = startsHere ? next : interrupted;

      let current = interrupted;
      for (; insertions[pending]?.at === at; pending++) {
        const { text: added, anchor = at } = insertions[pending]!;
        const wanted = anchor === at ? own : covering(anchor);
        // Readers differ on code before a line's first segment: Node looks at earlier lines. No
        // segment can bring that state back for all of them, so none may interrupt it.
        if (wanted !== current && wanted !== NONE && own !== NONE && added !== "") {
          copy(wanted, column + shift);
          current = wanted;
        }
        shift += added.length;
      }
      if (current !== interrupted && !startsHere) copy(interrupted, column + shift);
    }

    for (; next < end; next++) copy(next, segments.column(next) + shift);
    writer.endLine();
  }
}

const SPACE = 0;
const WORD = 1;
const PUNCTUATION = 2;

const KINDS = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  return /[\w$]/.test(character) ? WORD : /\s/.test(character) ? SPACE : PUNCTUATION;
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
      const origin = anchor === undefined ? { line, column } : text.locate(anchor);
      writer.addSegment(column + shift);
      writer.addOrigin(0, origin.line, origin.column);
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
  let mapped = NONE;
  for (let at = from; at < to; at++) {
    const unit = code.charCodeAt(at);
    const kind = unit < 128 ? KINDS[unit]! : WIDE_SPACE.test(code[at]!) ? SPACE : WORD;
    if (kind === PUNCTUATION || (kind === WORD && previous !== WORD)) {
      if (mapped === NONE) {
        writer.addSegment(at - lineStart + shift);
        writer.addOrigin(0, line, at - lineStart);
      } else writer.addFollowing(at - mapped);
      mapped = at;
    }
    previous = kind;
  }
}
