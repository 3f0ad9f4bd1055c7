import { processScript } from "./process-script.js";
import type { Batch, Script, ScriptResult } from "./script.js";

/** Scripts that several threads take from, with no message needed to hand one out. */
export interface Queue {
  batch: Batch;
  scripts: Script[];
  /** The index of the next script, in shared memory. */
  next: Int32Array;
  engineFlags: string[];
}

export type Finished = [index: number, result: ScriptResult];

/** Works until no script is left. */
export async function* drain({ batch, scripts, next }: Queue): AsyncGenerator<Finished> {
  for (;;) {
    const index = Atomics.add(next, 0, 1);
    const script = scripts[index];
    if (script === undefined) return;
    yield [index, await processScript(batch, script)];
  }
}
