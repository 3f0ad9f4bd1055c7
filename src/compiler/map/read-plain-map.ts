import { decodeMappings } from "./decode-mappings.js";
import type { MapContent } from "./input-map.js";
import { InvalidMap } from "./invalid-map.js";
import type { JsonObject } from "./json-fields.js";
import {
  INDEXES,
  optional,
  required,
  STRING,
  STRINGS,
  STRINGS_OR_NULLS,
  THREE,
} from "./json-fields.js";
import { hasScheme } from "./urls.js";

/** Reads a map that has no sections. */
export function readPlainMap(json: JsonObject): MapContent {
  required(json, "version", THREE);
  optional(json, "file", STRING);
  const mappings = required(json, "mappings", STRING);
  const urls = required(json, "sources", STRINGS_OR_NULLS);
  const root = optional(json, "sourceRoot", STRING) ?? "";
  const contents = optional(json, "sourcesContent", STRINGS_OR_NULLS) ?? [];
  const names = optional(json, "names", STRINGS) ?? [];
  const ignoreKey = "ignoreList" in json ? "ignoreList" : "x_google_ignoreList";
  const ignored = new Set(optional(json, ignoreKey, INDEXES));
  for (const index of ignored) {
    if (index >= urls.length) {
      throw new InvalidMap(`"${ignoreKey}" has the source index ${index}, which is out of range`);
    }
  }

  const prefix = root === "" || root.endsWith("/") ? root : `${root}/`;
  const sources = urls.map((url, index) => ({
    url: url === null || hasScheme(url) ? url : prefix + url,
    content: contents[index] ?? null,
    ignored: ignored.has(index),
  }));
  return { sources, names, segments: decodeMappings(mappings, sources.length, names.length) };
}
