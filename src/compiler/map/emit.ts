import MagicString from "magic-string";
import type { Job, WovenFile } from "../job.js";
import type { Lines } from "../parse/lines.js";
import type { Insertion } from "../weave/insertion.js";
import { BuiltText } from "./built-text.js";
import { identityMappings } from "./identity-mappings.js";
import type { InputMap } from "./input-map.js";
import { MappingsWriter } from "./mappings-writer.js";
import { outputMap } from "./output-map.js";
import type { MapComment } from "./read-input-map.js";
import { NONE } from "./segments.js";
import { shiftMappings } from "./shift-mappings.js";
import { relativeUrl } from "./urls.js";

export interface Edits {
  job: Job;
  lines: Lines;
  insertions: readonly Insertion[];
  /** One line of unmapped code for the end of the file, or "". */
  trailer: string;
  comment: MapComment | undefined;
  map: InputMap | undefined;
}

/** Applies the edits, and gives the woven code with a map that leads where the input's did. */
export function emit(edits: Edits): Omit<WovenFile, "imports"> {
  const { job, lines, insertions, trailer, comment, map } = edits;
  const text = new BuiltText(job.code, lines);

  const edited = new MagicString(job.code);
  if (comment) dropComment(edited, comment, text, insertions);
  for (const insertion of insertions) edited.appendLeft(insertion.at, insertion.text);

  const writer = new MappingsWriter();
  if (map) shiftMappings(writer, text, insertions, map.segments);
  else identityMappings(writer, text, insertions);
  // Without a segment of its own, Node would give the trailer the place of the last one before it.
  writer.add(0, NONE, 0, 0, NONE);
  writer.endLine();

  const json = outputMap(job, map, writer.finish());
  const mapIsInline = map?.inline ?? false;
  const url = mapIsInline
    ? `data:application/json;charset=utf-8;base64,${Buffer.concat(json).toString("base64")}`
    : relativeUrl(job.outUrl, job.outMapUrl).replaceAll("'", "%27");

  const lineBreak = job.code.startsWith("\r\n", text.endOf(0) - 2) ? "\r\n" : "\n";
  const ending = [trailer, `//# sourceMappingURL=${url}`].filter((line) => line !== "");
  // After a lone CR, an LF would not start another line.
  edited.append(job.code.endsWith("\r") ? "\r" : lineBreak);
  edited.append(ending.join(lineBreak) + lineBreak);
  return { code: edited.toString(), map: json, mapIsInline };
}

/** Takes the old map comment out. No line moves, and no column of anything that follows it. */
function dropComment(
  edited: MagicString,
  { start, end }: MapComment,
  text: BuiltText,
  insertions: readonly Insertion[],
): void {
  const { code } = text;
  const lineEnd = text.endOf(text.locate(end).line);
  const endsItsLine =
    text.endOf(text.locate(start).line) === lineEnd &&
    code.slice(end, lineEnd).trim() === "" &&
    !insertions.some(({ at }) => at > start && at < lineEnd);
  if (endsItsLine && code[start - 1] !== "\r") edited.remove(start, end);
  else
    edited.update(
      start,
      end,
      code.slice(start, end).replace(/.+/g, (run) => " ".repeat(run.length)),
    );
}
