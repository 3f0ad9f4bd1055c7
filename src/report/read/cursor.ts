import type { Thread } from "../trace.js";
import type { Ledger } from "./ledger.js";

/** Reads one thread's records, a record at a time. */
export interface Cursor {
  /** When the next record happened, in milliseconds since the thread's origin. */
  readonly time: number;
  /** Hands the next record to the ledger. False once there are no more. */
  step(): boolean;
}

/** One thread's part of a trace file. */
export interface ThreadSource {
  readonly thread: Thread;
  /** When its last record happened, in milliseconds since 1970. */
  lastTime(): number;
  open(ledger: Ledger, values: boolean): Cursor;
}
