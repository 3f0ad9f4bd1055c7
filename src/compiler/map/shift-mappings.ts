import type { Insertion } from "../weave/insertion.js";
import type { BuiltText } from "./built-text.js";
import type { MappingsWriter } from "./mappings-writer.js";
import { NONE, type Segments } from "./segments.js";
import { LARGEST } from "./vlq.js";

/** Writes the input's segments, each moved right by the text inserted before it on its line. */
export function shiftMappings(
  writer: MappingsWriter,
  text: BuiltText,
  insertions: readonly Insertion[],
  segments: Segments,
): void {
  const copy = (index: number, column: number): void =>
    writer.add(
      Math.min(column, LARGEST),
      segments.source(index),
      segments.originalLine(index),
      segments.originalColumn(index),
      segments.name(index),
    );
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
