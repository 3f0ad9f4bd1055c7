import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { compile } from "./compiler/compile.js";
import type { ListedFunction } from "./compiler/plan/plan.js";
import { resolveConfig } from "./config/resolve-config.js";
import { validateConfig } from "./config/schema.js";
import { unmatchedWarnings } from "./config/unmatched.js";
import { prepareOptions } from "./config/user-code/prepare-options.js";
import { type Diagnostic, LogweaveError } from "./diagnostics/diagnostic.js";
import type { WeaveOptions } from "./options/config.js";

export interface CodeOptions extends WeaveOptions {
  /** The name that traces, maps and warnings give the code. By default, `input.js`. */
  filename?: string;
  /** The code's source map, as JSON or parsed. A map inline in the code wins over it. */
  map?: string | object | undefined;
}

export interface WovenCode {
  /** Needs nothing else to run. It is the input itself if there was nothing to weave. */
  code: string;
  /** As JSON. `code` refers to it as `<filename>.map`, unless the input's was inline or hidden. */
  map: string | undefined;
  functions: ListedFunction[];
  warnings: Diagnostic[];
}

/**
 * Weaves one file's text. Code that does not parse comes back as it is, with a warning; code that
 * makes a forbidden call is refused.
 */
export async function weaveCode(code: string, options: CodeOptions = {}): Promise<WovenCode> {
  const { filename = "input.js", map, ...rest } = options;
  const cwd = process.cwd();
  const weaveOptions = await prepareOptions(await resolveConfig(validateConfig(rest), cwd), cwd);
  const mapText = typeof map === "object" ? JSON.stringify(map) : map;
  const url = pathToFileURL(filename).href;
  const mapUrl = `${url}.map`;

  const { woven, functions, matched, warnings, aspects } = await compile({
    code,
    path: basename(filename),
    displayPath: filename,
    url,
    outUrl: url,
    outMapUrl: mapUrl,
    moduleType: /\.mjs$/i.test(filename) ? "module" : undefined,
    loadMap: () => (mapText ? { text: mapText, url: mapUrl } : undefined),
    options: weaveOptions,
  });
  if (aspects?.offences[0]) throw new LogweaveError(aspects.offences[0], 1);
  const names = functions.map(({ name }) => name);
  return {
    code: woven ? [...woven.code].join("") : code,
    map: woven?.map.length ? Buffer.concat(woven.map).toString() : mapText,
    functions,
    warnings: [...warnings, ...unmatchedWarnings(weaveOptions, new Set(matched), names)],
  };
}
