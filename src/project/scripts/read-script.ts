import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { SourceFile } from "../../compiler/source-file.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { compressedScript } from "../../diagnostics/input-problems.js";
import { bytecode } from "../../diagnostics/layout-problems.js";
import { tooLarge, unknownEncoding } from "../../diagnostics/project-problems.js";
import { decodeText } from "../input/decode-text.js";
import type { Inputs } from "../input/inputs.js";
import { MapLoader } from "../input/map-loader.js";
import { SourceLoader } from "../input/source-loader.js";
import { isHermesBytecode } from "../layouts/react-native.js";
import { MAX_SCRIPT_BYTES, MB } from "../limits.js";
import type { Script } from "./script.js";

export interface ReadScript {
  file: SourceFile;
  bytes: Buffer;
  /** Turns edited code into bytes, in the file's own encoding. */
  encode(code: Iterable<string>): Buffer[];
  isCompressed: boolean;
  maps: MapLoader;
  sources: SourceLoader;
}

/** A script as the compiler takes it, or why it cannot be read. */
export function readScript(inputs: Inputs, script: Script): ReadScript | { warning: Diagnostic } {
  const { path, displayPath, source, moduleType, size } = script;
  const location = { file: displayPath };
  if (size > MAX_SCRIPT_BYTES) {
    return { warning: tooLarge(location, `is over the limit of ${MAX_SCRIPT_BYTES / MB} MB`) };
  }
  const bytes = readFileSync(source);
  if (isHermesBytecode(bytes)) return { warning: bytecode(location) };
  const decoded = decodeText(bytes);
  const { isCompressed = false } = decoded;
  if ("unreadable" in decoded) {
    const problem = isCompressed ? compressedScript : unknownEncoding;
    return { warning: problem(location, decoded.unreadable) };
  }

  const maps = new MapLoader(inputs, script);
  const sources = new SourceLoader(inputs, source);
  const file: SourceFile = {
    code: decoded.text,
    path,
    displayPath,
    url: pathToFileURL(source).href,
    moduleType,
    loadMap: (reference) => maps.load(reference),
    loadSource: (url) => sources.load(url),
  };
  const encode = (code: Iterable<string>): Buffer[] =>
    Array.from(decoded.isPlainUtf8 ? code : [[...code].join("")], decoded.encode);
  return { file, bytes, encode, isCompressed, maps, sources };
}
