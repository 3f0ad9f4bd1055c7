import { findInputs } from "./input/find-inputs.js";
import { withInputs } from "./input/with-inputs.js";
import { findOut } from "./output/find-out.js";
import { Workspace } from "./output/workspace.js";
import type { TreeOptions } from "./run.js";
import { startRun } from "./start-run.js";
import type { Summary } from "./summary.js";

export type { Summary, TreeOptions };

const writers = {
  script: async () => (await import("./weave-to-file.js")).weaveToFile,
  folder: async () => (await import("./weave-to-folder.js")).weaveToFolder,
  archive: async () => (await import("./weave-to-archive.js")).weaveToArchive,
};

/**
 * Writes a woven copy of `options.input` to `options.out`. It reads no config file. If it fails or
 * is stopped, an earlier copy stays as it was.
 */
export function weaveTree(options: TreeOptions): Promise<Summary> {
  return startRun(options, async (run) => {
    const inputs = findInputs(run);
    const out = findOut(run, inputs);
    const write = await writers[out.kind]();
    const workspace = new Workspace(out);
    try {
      return await withInputs(run, inputs, (files) => write(run, files, workspace));
    } finally {
      workspace.remove();
    }
  });
}
