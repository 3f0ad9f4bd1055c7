import { resolve } from "node:path";
import { resolveConfig } from "../config/resolve-config.js";
import { validateConfig } from "../config/schema.js";
import type { TreeOptions } from "./run.js";
import type { Summary } from "./summary.js";
import { weaveProject } from "./weave-project.js";

/**
 * Writes a woven copy of `input` to `out`, once. It looks for no config file, but `extends` can
 * name one. If it fails or is stopped, an earlier copy stays as it was.
 */
export async function weaveTree(options: TreeOptions): Promise<Summary> {
  const { cwd = ".", signal, onProgress, ...config } = options;
  const resolved = await resolveConfig(validateConfig(config), resolve(cwd));
  return weaveProject({ ...resolved, cwd, signal, onProgress });
}
