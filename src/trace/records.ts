/** What a trace is made of. The runtime makes these live; `report` reads them back from a file. */

/** pino's numbers, so that its tools read a `json` trace. */
export const LEVELS = { trace: 10, debug: 20, info: 30, warn: 40, error: 50 } as const;

export type Level = keyof typeof LEVELS;

/** A bounded, masked copy of a value, as a `json` trace writes it. */
export type Snapshot = null | boolean | number | string | Snapshot[] | SnapshotFields;

export interface SnapshotFields {
  [key: string]: Snapshot;
}

/** A function, or a place that calls one, in the original source. */
export interface Site {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly label?: string | undefined;
}

export type Outcome = "open" | "returned" | "threw";

export interface CallRecord {
  /** Counts up from 1 in call order, within one thread. */
  readonly id: number;
  readonly parent: CallRecord | undefined;
  readonly depth: number;
  readonly site: Site;
  /** For a call site: the function that holds it. */
  readonly caller?: string | undefined;
  /** One of `LEVELS`. A throw can change it. */
  level: number;
  /** Milliseconds since the trace's origin. */
  readonly start: number;
  end: number;
  outcome: Outcome;
  /** The call left the stack before it ended: it awaited, yielded or returned a promise. */
  suspended: boolean;
  /** Absent where values are not shown. */
  readonly args: SnapshotFields | undefined;
  readonly receiver: Snapshot | undefined;
  /** The result or, if the call threw, the error. */
  value: Snapshot | undefined;
}

/** Something that happened within a call and takes no time. */
export interface NoteRecord {
  readonly type: "console" | "value" | "retry" | "breach" | "muted" | "dropped";
  readonly parent: CallRecord | undefined;
  readonly site: Site | undefined;
  readonly level: number;
  readonly time: number;
  readonly message: string;
  /** More keys for the `json` line, such as a `dropped` record's `count`. */
  readonly fields?: SnapshotFields | undefined;
}

/** Turns records into output. A parent's `start` comes before its children's. */
export interface Format {
  start(call: CallRecord): void;
  end(call: CallRecord): void;
  note(note: NoteRecord): void;
  /** Write what is held back: the program is about to be idle. */
  flush(): void;
  /** The trace is over; `open` holds the calls that never ended, in call order. */
  close(open: readonly CallRecord[], time: number): void;
}
