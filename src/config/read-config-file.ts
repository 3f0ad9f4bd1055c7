import { readFileSync } from "node:fs";
import { basename, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { configUnreadable } from "../diagnostics/config-problems.js";
import type { DiagnosticPlace } from "../diagnostics/diagnostic.js";
import { LogweaveError } from "../diagnostics/logweave-error.js";
import { decodeText } from "./decode-text.js";
import { importConfig } from "./import-config.js";
import { parseJson, type ConfigDocument } from "./parse-json.js";
import { isRecord } from "./schema-parts.js";
import type { Config } from "./types.js";
import { validateConfig } from "./validate-config.js";

/** One file's own content, checked. A list is short for `{ rules: list }`. */
export async function readConfigFile(path: string, cwd: string): Promise<Config> {
  const file = relative(cwd, path);
  const { value, placeOf } = await readDocument(path, file).catch((error: unknown) => {
    if (error instanceof LogweaveError) throw error;
    throw new LogweaveError(configUnreadable(placeOfError(error, path, file), reasonOf(error)), 2);
  });
  if (Array.isArray(value)) return validateConfig({ rules: value }, (at) => placeOf(at.slice(1)));
  return validateConfig(value, placeOf);
}

async function readDocument(path: string, file: string): Promise<ConfigDocument> {
  if (/\.[cm]?[jt]s$/i.test(path)) {
    const exports = await importConfig(path);
    if (!("default" in exports)) throw new Error("it has no default export");
    const value = await exports.default;
    const compiled = isRecord(value) && value.__esModule === true;
    return { value: compiled ? value.default : value, placeOf: () => ({ file }) };
  }
  const key = basename(path) === "package.json" ? "logweave" : undefined;
  return parseJson(decodeText(readFileSync(path), file), file, key);
}

function reasonOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.split("\n")[0]!.replace(/\.$/, "");
}

/** Only the stack knows where in the config an error arose. */
function placeOfError(error: unknown, path: string, file: string): DiagnosticPlace {
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  const after = stack.split(`${pathToFileURL(path).href}:`)[1] ?? stack.split(`${path}:`)[1] ?? "";
  const [, line, column] = /^(\d+)(?::(\d+))?/.exec(after) ?? [];
  return { file, line: line ? Number(line) : null, column: column ? Number(column) : null };
}
