import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { sourceChanged } from "../../diagnostics/map-problems.js";
import { mayBeAnnotated } from "../annotations/outline.js";
import type { LoadedSource, SourceFile } from "../job.js";
import { Lines } from "../parse/lines.js";
import { BuiltText } from "./built-text.js";
import type { InputMap, MapSource } from "./input-map.js";

/** Tools misplace a few segments. A source that was saved after the build is allowed none. */
const MOST_ASTRAY = 0.05;
const DEPENDENCY = /(?:^|\/)node_modules\//;
const INSIDE_WORD = /^[\w$]{2}$/;

/** A source that a map names but does not hold. Those of dependencies are not looked for. */
export function loadSource(
  file: SourceFile,
  reference: string,
  mapUrl: string,
): LoadedSource | undefined {
  const path = reference.replaceAll("\\", "/").replace(/#/g, "%23");
  if (DEPENDENCY.test(path)) return undefined;
  const absolute = path.replace(/^(?=[a-z]:\/)/i, "file:///");
  if (!URL.canParse(absolute, mapUrl)) return undefined;
  const { href } = new URL(absolute, mapUrl);
  return href === file.url ? undefined : file.loadSource?.(href);
}

/** Gives the map's sources their text from disk, where that is still what the map was made from. */
export function addDiskSources(map: InputMap, file: SourceFile): Diagnostic[] {
  const loaded = map.sources.map(({ url, content }) =>
    content === null && url ? loadSource(file, url, map.url) : undefined,
  );
  if (!loaded.some(Boolean)) return [];
  const astray = sharesAstray(map, loaded, file.code);
  const warnings = map.sources.flatMap((source, index) => {
    const found = loaded[index];
    if (found === undefined) return [];
    if (astray[index]! <= (found.isNewer ? 0 : MOST_ASTRAY)) source.onDisk = found;
    const isLost = source.onDisk === undefined && mayBeAnnotated(found.text);
    return isLost ? [sourceChanged({ file: file.displayPath }, source.url!)] : [];
  });
  // Comments that the build kept are read only if no source has any, and they speak for all sources.
  if (mayBeAnnotated(file.code) && map.sources.some(isUnread))
    for (const source of map.sources) delete source.onDisk;
  return warnings;
}

const isUnread = ({ url, content, onDisk, ignored }: MapSource): boolean =>
  content === null && !onDisk && !ignored && !DEPENDENCY.test(url ?? "");

/** For each source, the share of its segments that lead past a line's end or into a word. */
function sharesAstray(
  { segments }: InputMap,
  loaded: (LoadedSource | undefined)[],
  code: string,
): number[] {
  const built = new BuiltText(code, new Lines(code));
  const tallies = loaded.map(
    (it) => it && { text: it.text, starts: new Lines(it.text).starts, all: 0, astray: 0 },
  );
  for (let segment = 0, line = 0; segment < segments.count; segment++) {
    while (segments.firstOn(line + 1) <= segment) line++;
    const tally = tallies[segments.source(segment)];
    if (tally === undefined || line >= built.lineCount) continue;
    const { text, starts } = tally;
    const row = segments.originalLine(segment);
    const at = (starts[row] ?? Infinity) + segments.originalColumn(segment);
    // Some maps have a segment for each character.
    const isCopied = text[at] === code[built.startOf(line) + segments.column(segment)];
    const splitsWord = !isCopied && INSIDE_WORD.test(text.slice(at - 1, at + 1));
    tally.all++;
    if (at > (starts[row + 1] ?? text.length + 1) || splitsWord) tally.astray++;
  }
  return tallies.map((tally) => (tally?.all ? tally.astray / tally.all : 0));
}
