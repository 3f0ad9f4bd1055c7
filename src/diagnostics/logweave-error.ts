import type { Diagnostic } from "./diagnostic.js";

/** A problem that stops the run and is the user's to fix, so the CLI shows no stack for it. */
export class LogweaveError extends Error {
  override readonly name = "LogweaveError";
  readonly code: string;

  constructor(
    readonly diagnostic: Diagnostic,
    /** 1 for a failure, 2 for wrong usage or config. */
    readonly exitStatus: 1 | 2,
  ) {
    const { file, line, column, message, code } = diagnostic;
    const place = [file, line, column].filter((part) => part !== null).join(":");
    super(place === "" ? message : `${place}: ${message}`);
    this.code = code;
  }
}
