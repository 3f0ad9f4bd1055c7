import type { MapComment } from "../parse/map-comment.js";
import type { Lines, OutputUrls, SourceFile } from "../source-file.js";
import { BuiltText } from "./built-text.js";
import { findDebugId, renewDebugId } from "./debug-id.js";
import type { InputMap } from "./input-map.js";
import { MappingsWriter } from "./mappings-codec.js";
import { identityMappings, shiftMappings, type Insertion } from "./output-mappings.js";
import { splitTail, withLines } from "./tail.js";
import { rebaser, relativeUrl, unescaped } from "./urls.js";

export interface OutputEdits {
  source: SourceFile;
  lines: Lines;
  output: OutputUrls;
  /** Where the last statement ends. */
  codeEnd: number;
  insertions: readonly Insertion[];
  /** One line of unmapped code to follow the file's own, or "". */
  trailer: string;
  comment: MapComment | undefined;
  map: InputMap | undefined;
  /** Whether a file with no map gets one. */
  addsMap: boolean;
}

export interface Output {
  /** In pieces that are made as they are read, once: so the whole never lies in memory as text. */
  code: Iterable<string>;
  /** The map as JSON, in pieces: joining them would double its tens of megabytes. None for no map. */
  map: Buffer[];
  /** The map is in the code's last comment, as the input's was; no file is needed. */
  mapIsInline: boolean;
}

const PIECE_LENGTH = 50_000;

/** Applies the edits, and gives the woven code with a map that leads where the input's did. */
export function writeOutput(edits: OutputEdits): Output {
  const { source, output, trailer, comment, map } = edits;
  const tail = splitTail(source.code, edits.codeEnd, comment);
  const code = source.code.slice(0, tail.start);
  const text = new BuiltText(code, edits.lines);
  const lineBreak = /^.*\r\n/.test(source.code) ? "\r\n" : "\n";

  const insertions = tail.canMove
    ? edits.insertions
    : [...edits.insertions, { at: edits.codeEnd, text: trailer }];
  const innerComment = comment && comment.start < tail.start ? comment : undefined;
  const body = (): Iterable<string> => editedText(text, insertions, innerComment);

  const oldId = findDebugId(code, `${tail.before}\n${tail.after}`) ?? map?.debugId;
  const debugId = oldId && renewDebugId(oldId, [...body(), trailer].join(""));

  const hasMap = map !== undefined || edits.addsMap;
  const json = hasMap ? outputMap(edits, writeMappings(text, insertions, map), debugId) : [];
  const mapIsInline = map?.inline ?? false;
  // A map that no comment led to was hidden on purpose.
  const isHidden = map !== undefined && comment === undefined;
  const newComment = hasMap && !isHidden ? mapComment(output, mapIsInline, json) : "";
  const parts = [tail.canMove ? trailer : "", tail.before, newComment, tail.after];
  const woven = withLines(body(), parts, lineBreak);
  const renewed = oldId ? [[...woven].join("").replaceAll(oldId, debugId!)] : woven;
  return { code: renewed, map: json, mapIsInline };
}

/** The code with the insertions, and without `comment`. */
function* editedText(
  text: BuiltText,
  insertions: readonly Insertion[],
  comment: MapComment | undefined,
): Iterable<string> {
  const { code } = text;
  const between = (from: number, to: number): string =>
    comment && from <= comment.start && comment.start < to
      ? code.slice(from, comment.start) +
        inPlaceOf(comment, text, insertions) +
        code.slice(comment.end, to)
      : code.slice(from, to);

  let piece = "";
  let copied = 0;
  for (const { at, text: added } of insertions) {
    piece += between(copied, at) + added;
    copied = at;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = "";
  }
  yield piece + between(copied, code.length);
}

function writeMappings(
  text: BuiltText,
  insertions: readonly Insertion[],
  map: InputMap | undefined,
): Buffer[] {
  const writer = new MappingsWriter();
  if (map) shiftMappings(writer, text, insertions, map.segments);
  else identityMappings(writer, text, insertions);
  // Without a segment of its own, Node would give the trailer the position of the last one before it.
  writer.addSegment(0);
  writer.endLine();
  return writer.finish();
}

function mapComment(output: OutputUrls, isInline: boolean, json: Buffer[]): string {
  const url = isInline
    ? `data:application/json;charset=utf-8;base64,${Buffer.concat(json).toString("base64")}`
    : relativeUrl(output.outUrl, output.outMapUrl).replaceAll("'", "%27");
  return `//# sourceMappingURL=${url}`;
}

/** What is left of the old map comment. No line moves, and no column of anything that follows it. */
function inPlaceOf(
  { start, end }: MapComment,
  text: BuiltText,
  insertions: readonly Insertion[],
): string {
  const { code } = text;
  const lineEnd = text.endOf(text.locate(end).line);
  const endsItsLine =
    text.endOf(text.locate(start).line) === lineEnd &&
    code.slice(end, lineEnd).trim() === "" &&
    !insertions.some(({ at }) => at > start && at < lineEnd);
  if (endsItsLine && code[start - 1] !== "\r") return "";
  return code.slice(start, end).replace(/.+/g, (run) => " ".repeat(run.length));
}

/** The copy's map as pieces of JSON: the input's tables or the input itself, and `mappings`. */
function outputMap(
  { source, output, map }: OutputEdits,
  mappings: Buffer[],
  debugId: string | undefined,
): Buffer[] {
  const name = unescaped(output.outUrl.slice(output.outUrl.lastIndexOf("/") + 1));
  const tables = map ? rebasedTables(output, map) : inputAsSource(source, output);
  const head = Buffer.from(JSON.stringify({ version: 3, file: name, ...tables, debugId })).subarray(
    0,
    -1,
  );
  return [head, Buffer.from(',"mappings":"'), ...mappings, Buffer.from('"}')];
}

function inputAsSource(source: SourceFile, output: OutputUrls): object {
  return {
    sources: [relativeUrl(output.outMapUrl, source.url)],
    sourcesContent: [source.code.replace(/^\uFEFF/, "")],
    names: [],
  };
}

function rebasedTables(output: OutputUrls, { url, inline, sources, names }: InputMap): object {
  const rebase = rebaser(url, inline ? output.outUrl : output.outMapUrl);
  const contents = sources.map(({ content }) => content);
  const ignoreList = sources.flatMap(({ ignored }, index) => (ignored ? [index] : []));
  return {
    sources: sources.map((source) => source.url && rebase(source.url)),
    ...(contents.some((content) => content !== null) && { sourcesContent: contents }),
    names,
    // Older debuggers know the list only by its first name.
    ...(ignoreList.length > 0 && { ignoreList, x_google_ignoreList: ignoreList }),
  };
}
