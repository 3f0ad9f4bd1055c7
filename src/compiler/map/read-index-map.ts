import type { RawIndexMap, RawSourceMap } from "source-map";
import type { MapContent } from "./input-map.js";
import { InvalidMap } from "./invalid-map.js";
import type { JsonObject } from "./json-fields.js";
import { INDEX, OBJECT, OBJECTS, optional, required, STRING, THREE } from "./json-fields.js";
import { readPlainMap } from "./read-plain-map.js";
import { NONE, Segments } from "./segments.js";

interface Place {
  line: number;
  column: number;
}

type Tables = Omit<MapContent, "segments">;

/** A map that was found valid, and the place of its last segment. */
interface Checked {
  map: RawIndexMap | RawSourceMap;
  last: Place | undefined;
}

const DEEPEST_NESTING = 32;

/** Joins an index map's sections. Segments past `lastLine` can map nothing, and are dropped. */
export async function readIndexMap(json: JsonObject, lastLine: number): Promise<MapContent> {
  const tables: Tables = { sources: [], names: [] };
  const { map } = checkSections(json, tables, 0);
  const segments = new Segments(0);
  const { SourceMapConsumer } = await import("source-map");
  try {
    await SourceMapConsumer.with(map, null, (consumer) => {
      consumer.eachMapping((mapping) => {
        const { generatedLine, generatedColumn, source, originalLine, originalColumn } = mapping;
        if (generatedLine - 1 > lastLine) return;
        segments.add(
          generatedLine - 1,
          generatedColumn,
          Number(source ?? NONE),
          originalLine - 1,
          originalColumn,
          Number(mapping.name ?? NONE),
        );
      });
    });
  } catch (error) {
    throw new InvalidMap(`its sections cannot be joined (${(error as Error).message})`);
  }
  return { ...tables, segments };
}

function checkSections(json: JsonObject, tables: Tables, depth: number): Checked {
  required(json, "version", THREE);
  optional(json, "file", STRING);
  if ("mappings" in json) throw new InvalidMap('it has both "sections" and "mappings"');
  if (depth > DEEPEST_NESTING) throw new InvalidMap(`sections nest over ${DEEPEST_NESTING} deep`);

  let start: Place | undefined;
  let last: Place | undefined;
  const sections = required(json, "sections", OBJECTS).map((section, index) => {
    try {
      const place = required(section, "offset", OBJECT);
      const offset = {
        line: required(place, "line", INDEX),
        column: required(place, "column", INDEX),
      };
      if (start && compare(offset, start) < 0) throw new InvalidMap('"offset" is out of order');
      if (last && compare(offset, last) <= 0) {
        throw new InvalidMap('"offset" lies within the section before');
      }
      const inner = required(section, "map", OBJECT);
      const checked =
        "sections" in inner ? checkSections(inner, tables, depth + 1) : checkPlain(inner, tables);
      start = offset;
      if (checked.last) last = moved(checked.last, offset);
      return { offset, map: checked.map };
    } catch (error) {
      if (!(error instanceof InvalidMap) || depth > 0) throw error;
      throw new InvalidMap(`in section ${index + 1}, ${error.message}`);
    }
  });
  return { map: { version: 3, sections } as RawIndexMap, last };
}

/**
 * The consumer knows sources and names only by their text, which may repeat or be null. So it is
 * given their indexes in the joined tables instead.
 */
function checkPlain(json: JsonObject, tables: Tables): Checked {
  const { sources, names, segments } = readPlainMap(json);
  const map = {
    version: 3,
    file: "",
    mappings: required(json, "mappings", STRING),
    sources: sources.map((source) => String(tables.sources.push(source) - 1)),
    names: names.map((name) => String(tables.names.push(name) - 1)),
  };
  if (segments.count === 0) return { map, last: undefined };
  return {
    map,
    last: { line: segments.lineCount - 1, column: segments.column(segments.count - 1) },
  };
}

const compare = (a: Place, b: Place): number => a.line - b.line || a.column - b.column;

const moved = ({ line, column }: Place, by: Place): Place => ({
  line: line + by.line,
  column: line === 0 ? column + by.column : column,
});
