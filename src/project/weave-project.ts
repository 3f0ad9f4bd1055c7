import { LogweaveError } from "../diagnostics/diagnostic.js";
import { notWithInPlace } from "../diagnostics/in-place-problems.js";
import { withInputs } from "./archive/archive.js";
import { findInputs, type Inputs } from "./input/inputs.js";
import { findOut, type Out } from "./output/out.js";
import { Workspace } from "./output/workspace.js";
import { withRun, type Run, type TreeOptions } from "./run.js";
import type { Summary } from "./summary.js";

/** Stages the woven files in the workspace, then moves them into place. */
type Destination = (run: Run, inputs: Inputs, workspace: Workspace) => Promise<Summary>;

/** A run needs only one, so each is loaded on demand. */
const destinations: Record<Out["kind"], () => Promise<Destination>> = {
  script: async () => (await import("./destinations/file.js")).weaveToFile,
  folder: async () => (await import("./destinations/folder.js")).weaveToFolder,
  archive: async () => (await import("./destinations/archive.js")).weaveToArchive,
};

/** One weave, by options that are known to be valid. */
export function weaveProject(options: TreeOptions): Promise<Summary> {
  return withRun(options, async (run) => {
    if (run.inPlace) {
      if (run.out !== undefined) throw new LogweaveError(notWithInPlace({}, "--out"), 2);
      const { weaveInPlace } = await import("./destinations/in-place.js");
      return weaveInPlace(run);
    }
    const inputs = findInputs(run);
    const out = findOut(run, inputs);
    const write = await destinations[out.kind]();
    const workspace = new Workspace(out);
    try {
      return await withInputs(run, inputs, (files) => write(run, files, workspace));
    } finally {
      workspace.remove();
    }
  });
}
