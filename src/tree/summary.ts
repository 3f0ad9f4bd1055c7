import type { FunctionStatus } from "../compiler/job.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { LogweaveError } from "../diagnostics/logweave-error.js";

/** What a run did. It is the same whether the run started afresh or built on an earlier copy. */
export interface Summary {
  /** A `failed` file could not be read as JavaScript, and was copied unchanged. */
  files: { woven: number; copied: number; failed: number };
  functions: Record<FunctionStatus, number>;
  warnings: Diagnostic[];
  /** A guess at the page or script to start the copy by, relative to `out`. */
  entryPoint?: string | undefined;
}

/** A run that read all of its input, and wrote nothing because of what it found. */
export class RejectedWeave extends LogweaveError {
  constructor(
    diagnostic: Diagnostic,
    readonly summary: Summary,
  ) {
    super(diagnostic, 1);
  }
}
