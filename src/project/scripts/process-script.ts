import { constants } from "node:buffer";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { compile, inspect } from "../../compiler/compile.js";
import type { Compiled, Job } from "../../compiler/job.js";
import { findMapComment } from "../../compiler/parse/map-comment.js";
import { tooLarge } from "../../diagnostics/project-problems.js";
import { writeFile } from "../files.js";
import { hasPatterns } from "../run.js";
import { columnShifts } from "./column-shifts.js";
import { scriptKey } from "./incremental.js";
import { readScript, type ReadScript } from "./read-script.js";
import { mayHoldHashes, outsideSpecifiers } from "./scan-text.js";
import { failedResult, type Batch, type Script, type ScriptResult, type Target } from "./script.js";

/** Reads one script, has it compiled, and stages the result. It runs on any thread. */
export async function processScript(batch: Batch, script: Script): Promise<ScriptResult> {
  const read = readScript(batch.inputs, script);
  if ("warning" in read) return failedResult(read.warning);
  if (batch.target === undefined) {
    const inspected = await inspect(jobFor(batch, script, read, `${script.path}.map`));
    return { ...resultOf(inspected, batch), functions: inspected.functions };
  }
  try {
    return await weaveScript(batch, batch.target, script, read);
  } catch (error) {
    if (!isStringTooLong(error)) throw error;
    return tooLongOnceWoven(script);
  }
}

function tooLongOnceWoven({ displayPath }: Script): ScriptResult {
  const why = "or its map would be longer, once woven, than a JavaScript string can be";
  return failedResult(tooLarge({ file: displayPath }, why));
}

const sizeOf = (pieces: Buffer[]): number => pieces.reduce((sum, { length }) => sum + length, 0);

const isStringTooLong = (error: unknown): boolean =>
  error instanceof Error &&
  /^Invalid string length|^Cannot create a string longer/.test(error.message);

async function weaveScript(
  batch: Batch,
  { stage }: Target,
  script: Script,
  read: ReadScript,
): Promise<ScriptResult> {
  const { file, bytes, encode, maps, sources } = read;
  const mapPathFor = (oldMap: string | undefined): string =>
    script.outMapPath ?? oldMap ?? `${script.outPath}.map`;

  // The new map takes the old one's place, but only parsing tells for sure which that is.
  const guess = maps.pathInInput(findMapComment(file.code)?.url);
  let compiled = await compile(jobFor(batch, script, read, mapPathFor(guess)));
  const oldMap = maps.reference === undefined ? guess : maps.pathInInput(maps.reference);
  const mapPath = mapPathFor(oldMap);
  if (compiled.woven !== undefined && mapPath !== mapPathFor(guess)) {
    compiled = await compile(jobFor(batch, script, read, mapPath));
  }

  const outputs: ScriptResult["outputs"] = [];
  const write = (path: string, pieces: Buffer[], mode: number): void => {
    writeFile(join(stage, path), pieces, mode);
    outputs.push({ path, size: sizeOf(pieces), mode });
  };
  const { woven } = compiled;
  if (woven !== undefined) {
    const code = encode(woven.code);
    if (sizeOf(code) > constants.MAX_STRING_LENGTH) return tooLongOnceWoven(script);
    write(script.outPath, code, script.mode);
    // A bundler can write its map both inline and beside the script.
    if (woven.map.length > 0 && (!woven.mapIsInline || script.hasMapBeside)) {
      write(mapPath, woven.map, maps.mode ?? script.mode & 0o666);
    }
    if (script.outShiftsPath !== undefined) {
      const shifts = JSON.stringify(columnShifts(file.code, woven.insertions));
      write(script.outShiftsPath, [Buffer.from(shifts)], script.mode & 0o666);
    }
  }
  return {
    ...resultOf(compiled, batch),
    outputs,
    imports: woven?.imports,
    specifiers: outsideSpecifiers(file.code, script.source, batch.inputs),
    holdsHashes: mayHoldHashes(file.code) || undefined,
    mapReference: maps.reference,
    inputMap: oldMap,
    sources: sources.paths,
    key: batch.key && scriptKey(batch, script, bytes, maps.found, sources.digestOf(sources.paths)),
  };
}

function jobFor(
  batch: Batch,
  script: Script,
  { file, isCompressed }: ReadScript,
  mapPath: string,
): Job {
  const { inputs, options, target, projectFacts } = batch;
  const urlOf = (path: string): string =>
    pathToFileURL(join(target?.folder ?? inputs.root, path)).href;
  const { outPath, sharedRuntime } = script;
  return {
    ...file,
    outUrl: urlOf(outPath),
    outMapUrl: urlOf(mapPath),
    // A server that sends its scripts as compressed could not send a plain runtime.
    sharedRuntime: isCompressed ? undefined : sharedRuntime,
    options,
    projectFacts,
  };
}

function resultOf(
  { failed, functions, matched, warnings, woven, aspects }: Compiled,
  batch: Batch,
): ScriptResult {
  const counts = { woven: 0, excluded: 0, unsafe: 0 };
  for (const { status } of functions) counts[status]++;
  return {
    status: failed ? "failed" : woven !== undefined || counts.woven > 0 ? "woven" : "copied",
    counts,
    outputs: [],
    warnings,
    matched,
    aspects,
    names: hasPatterns(batch.options) ? [...new Set(functions.map(({ name }) => name))] : undefined,
  };
}
