import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { mapInvalid, mapMismatch, mapMissing } from "../../diagnostics/map-problems.js";
import type { LoadedMap, SourceFile } from "../job.js";
import { addDiskSources } from "./disk-sources.js";
import { fitsCode } from "./fits-code.js";
import type { InputMap } from "./input-map.js";
import { InvalidMap } from "./invalid-map.js";
import { type JsonObject, OBJECT, STRING } from "./json-fields.js";
import { readIndexMap } from "./read-index-map.js";
import { readPlainMap } from "./read-plain-map.js";
import { relativeUrl, unescaped } from "./urls.js";

export type { InputMap };

/** A file's `sourceMappingURL` comment. */
export interface MapComment {
  start: number;
  end: number;
  url: string;
}

const LONGEST_SHOWN_URL = 200;

/** Finds and reads a file's map. One that is missing or broken gives a warning and no map. */
export async function readInputMap(
  source: SourceFile,
  comment: MapComment | undefined,
): Promise<{ map: InputMap | undefined; warnings: Diagnostic[] }> {
  const inline = comment !== undefined && /^data:/i.test(comment.url);
  const loaded: LoadedMap | undefined = inline
    ? { text: dataOf(comment.url), url: source.url }
    : source.loadMap(comment?.url);
  if (loaded === undefined) return { map: undefined, warnings: [] };

  const place = { file: source.displayPath };
  if ("failure" in loaded) {
    const url = comment ? shown(comment.url) : "beside this file";
    return {
      map: undefined,
      warnings: [mapMissing(place, url, loaded.failure.replace(/\.$/, ""))],
    };
  }
  const shownUrl = inline
    ? "inside this file"
    : shown(unescaped(relativeUrl(source.url, loaded.url)));
  try {
    const json = parseMap(loaded.text);
    const content =
      "sections" in json ? await readIndexMap(json, source.code.length) : readPlainMap(json);
    const debugId = STRING(json.debugId) ? json.debugId : undefined;
    const fits = fitsCode(content.segments, source.code);
    const map = { ...content, url: loaded.url, inline, fits, debugId };
    return { map, warnings: fits ? addDiskSources(map, source) : [mapMismatch(place, shownUrl)] };
  } catch (error) {
    if (!(error instanceof InvalidMap)) throw error;
    return { map: undefined, warnings: [mapInvalid(place, shownUrl, error.message)] };
  }
}

function dataOf(url: string): string {
  const comma = url.indexOf(",");
  const data = unescaped(url.slice(comma + 1));
  return /;base64$/i.test(url.slice(0, comma)) ? Buffer.from(data, "base64").toString() : data;
}

function parseMap(text: string): JsonObject {
  let json: unknown;
  try {
    // Servers may put a line that starts with )]}' first, so that the map cannot run as a script.
    json = JSON.parse(text.replace(/^\uFEFF?(\)\]\}'.*)?/, ""));
  } catch {
    throw new InvalidMap(text.trim() === "" ? "it is empty" : "it is not JSON, or is cut short");
  }
  if (!OBJECT(json)) throw new InvalidMap("it is not a JSON object");
  return json;
}

function shown(url: string): string {
  const cut = url.length > LONGEST_SHOWN_URL ? `${url.slice(0, LONGEST_SHOWN_URL)}…` : url;
  return JSON.stringify(cut);
}
