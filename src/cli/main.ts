import { CommanderError } from "commander";
import { LogweaveError } from "../diagnostics/logweave-error.js";
import { printDiagnostic } from "./print-diagnostic.js";
import { createProgram } from "./program.js";

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (error instanceof LogweaveError) {
    printDiagnostic("error", error.diagnostic);
    process.exitCode = error.exitStatus;
  } else {
    throw error;
  }
}
