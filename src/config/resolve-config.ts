import { dirname, isAbsolute, relative, resolve } from "node:path";
import { configCycle, configNotFound } from "../diagnostics/config-problems.js";
import { LogweaveError } from "../diagnostics/logweave-error.js";
import { listOf } from "./list-of.js";
import { mergeConfigs } from "./merge-configs.js";
import { readConfigFile } from "./read-config-file.js";
import { resolveModule } from "./resolve-module.js";
import { resolveReferences } from "./user-code/resolve-references.js";
import type { Config } from "./types.js";

/**
 * Folds in what a checked config extends, and makes its paths relative to `cwd`.
 * `chain` holds the files that led here, the config's own last; it is empty for API options.
 */
export async function resolveConfig(
  { extends: bases, ...own }: Config,
  cwd: string,
  chain: string[] = [],
  seen = new Set<string>(),
): Promise<Config> {
  const file = chain.at(-1);
  const folder = file === undefined ? cwd : dirname(file);
  const place = { file: file === undefined ? null : relative(cwd, file) };
  let merged: Config = {};
  for (const name of listOf(bases)) {
    const path = await resolveModule(name, folder);
    if (path === undefined) throw new LogweaveError(configNotFound(place, name), 2);
    if (chain.includes(path)) {
      const names = [...chain, path].map((link) => relative(cwd, link));
      throw new LogweaveError(configCycle(place, names), 2);
    }
    // A rule set that two others extend counts once, or its advice would run twice.
    if (seen.has(path)) continue;
    seen.add(path);
    const base = await readConfigFile(path, cwd);
    merged = mergeConfigs(merged, await resolveConfig(base, cwd, [...chain, path], seen));
  }
  const rebase = (path: string): string =>
    isAbsolute(path) || folder === cwd ? path : relative(cwd, resolve(folder, path)) || ".";
  if (own.input) own.input = own.input.map(rebase);
  if (own.out) own.out = rebase(own.out);
  if (own.rules) own.rules = await resolveReferences(own.rules, folder, cwd, place);
  return mergeConfigs(merged, own);
}
