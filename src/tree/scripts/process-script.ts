import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { compile, inspect } from "../../compiler/compile.js";
import type { Compiled, Job } from "../../compiler/job.js";
import { tooLarge, unknownEncoding } from "../../diagnostics/tree-problems.js";
import { decodeText } from "../input/decode-text.js";
import { MAX_SCRIPT_BYTES, MB } from "../limits.js";
import { writeFile } from "../output/write-file.js";
import { MapLoader } from "./map-loader.js";
import { likelyMapReference, mayHoldHashes, outsideSpecifiers } from "./scan-text.js";
import { scriptKey } from "./script-key.js";
import { failedOutcome, type Batch, type Outcome, type Script } from "./task.js";
import { hasPatterns } from "./weave-options.js";

/** Reads one script, has it compiled, and stages the result. It runs on any thread. */
export async function processScript(batch: Batch, script: Script): Promise<Outcome> {
  const { inputs, options, target } = batch;
  const place = { file: script.displayPath };
  if (script.size > MAX_SCRIPT_BYTES) {
    return failedOutcome(tooLarge(place, `is over the limit of ${MAX_SCRIPT_BYTES / MB} MB`));
  }
  const bytes = readFileSync(script.source);
  const decoded = decodeText(bytes);
  if ("unreadable" in decoded) return failedOutcome(unknownEncoding(place, decoded.unreadable));

  const code = decoded.text;
  const maps = new MapLoader(inputs, script.source);
  const mapPath =
    script.outMapPath ?? maps.pathInInput(likelyMapReference(code)) ?? `${script.outPath}.map`;
  const outUrl = (path: string): string =>
    pathToFileURL(join(target?.folder ?? inputs.root, path)).href;
  const job: Job = {
    code,
    path: script.path,
    displayPath: script.displayPath,
    url: pathToFileURL(script.source).href,
    moduleType: script.moduleType,
    loadMap: (reference) => maps.load(reference),
    outUrl: outUrl(script.outPath),
    outMapUrl: outUrl(mapPath),
    sharedRuntime: script.sharedRuntime,
    options,
  };
  if (target === undefined) {
    const inspected = await inspect(job);
    return { ...outcomeOf(inspected, batch), functions: inspected.functions };
  }

  const compiled = await compile(job);
  const outcome = outcomeOf(compiled, batch);
  const write = (path: string, content: Buffer, mode: number): void => {
    writeFile(join(target.stage, path), content, mode);
    outcome.outputs.push({ path, size: content.length, mode });
  };
  const { woven } = compiled;
  if (woven !== undefined) {
    write(script.outPath, decoded.encode(woven.code), script.mode);
    if (!woven.mapIsInline)
      write(mapPath, Buffer.from(woven.map), maps.mode ?? script.mode & 0o666);
  }
  return {
    ...outcome,
    status: compiled.failed ? "failed" : woven === undefined ? "copied" : "woven",
    imports: woven?.imports,
    specifiers: outsideSpecifiers(code, script.source, inputs),
    holdsHashes: mayHoldHashes(code) || undefined,
    mapReference: maps.reference,
    inputMap: maps.pathInInput(likelyMapReference(code)),
    key: batch.key && scriptKey(batch, script, bytes, maps.found),
  };
}

function outcomeOf({ failed, functions, matched, warnings }: Compiled, batch: Batch): Outcome {
  const counts = { woven: 0, excluded: 0, unsafe: 0 };
  for (const { status } of functions) counts[status]++;
  return {
    status: failed ? "failed" : counts.woven > 0 ? "woven" : "copied",
    counts,
    outputs: [],
    warnings,
    matched,
    names: hasPatterns(batch.options) ? [...new Set(functions.map(({ name }) => name))] : undefined,
  };
}
