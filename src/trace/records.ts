/** What a trace is made of. The runtime makes these live; `report` reads them back from a file. */
import { hasOwn, slice, startsWith } from "./intrinsics.js";

/** pino's numbers, so that its tools read a `json` trace. */
export const LEVELS = { trace: 10, debug: 20, info: 30, warn: 40, error: 50 } as const;

export type Level = keyof typeof LEVELS;

export const MASKED = "XXXMASKEDXXX";

/**
 * A bounded, masked copy of a value, as a `json` trace writes it. Plain data stays plain; the keys
 * `$type`, `$class` and `$more` mark the rest, as docs/values.md specifies.
 */
export type Snapshot = null | boolean | number | string | Snapshot[] | SnapshotFields;

export const UNDEFINED: Snapshot = { $type: "undefined" };

export interface SnapshotFields {
  [key: string]: Snapshot;
}

/** A key that could be taken for one of the encoding's own gets one more `$`. */
export const isReserved = (key: string): boolean =>
  startsWith(key, "$") &&
  (key === "$type" || key === "$class" || key === "$more" || isReserved(slice(key, 1)));

/** A function, or a call of one, in the original source. */
export interface Site {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly label?: string | undefined;
  /** The parameters' names. They tell which last arguments were `undefined`, as `args` omits those. */
  readonly params?: readonly string[] | undefined;
  /** In a running program, where its name does not tell: its class, or `""` for none. */
  readonly className?: string | undefined;
  /** In a running program: a small number that no other site has. */
  readonly id?: number;
}

export type Outcome = "open" | "returned" | "threw";

/** The `file` of sites such as `fetch` and `http.request`, whose calls are outgoing HTTP requests. */
export const OUTGOING = "<http>";

/** An incoming HTTP request, a user's event or a job. It owns the calls that it causes. */
export interface RequestRecord {
  /** From the same counter as the ids of calls. */
  readonly id: number;
  readonly kind: "http" | "event" | "job";
  /** `POST /orders`, `click button#buy`, or a job's name. Masked. */
  name: string;
  /** What follows the path's `?`. Masked. */
  query?: string | undefined;
  /** From an incoming `traceparent`, in hexadecimal. */
  readonly traceId?: string | undefined;
  readonly parentSpanId?: string | undefined;
  readonly start: number;
  end: number;
  /** `aborted`: the client went away before the answer was whole. */
  outcome: Outcome | "aborted";
  status?: number | undefined;
  /** The pattern that a router matched, such as `/orders/:id`. Known only at the end. */
  route?: string | undefined;
  /** What a job or a handler threw. */
  error?: Snapshot | undefined;
  /** For the format's own use, from `startRequest` on. */
  formatState?: unknown;
}

export const hasFailed = ({ outcome, status = 0 }: RequestRecord): boolean =>
  outcome === "threw" || status >= 500;

export interface CallRecord {
  /** Counts up from 1 in call order, within one thread. */
  readonly id: number;
  readonly parent: CallRecord | undefined;
  /** It may have ended, and need not be the parent's. */
  readonly request?: RequestRecord | undefined;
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
  /** The type of each of `args`, where types are shown. */
  readonly types?: SnapshotFields | undefined;
  /** How the text formats write this call's values. */
  readonly style?: ValueStyle | undefined;
  /** A throw from a muted function: its arguments and start are not known. */
  readonly muted?: boolean | undefined;
  readonly receiver: Snapshot | undefined;
  /** The result (absent if `undefined` or not shown) or, if the call threw, the error. */
  value: Snapshot | undefined;
  /** For the format's own use, from `start` on. */
  formatState?: unknown;
}

/** Something that happened within a call and takes no time. */
export interface NoteRecord {
  readonly type:
    "console" | "value" | "set" | "get" | "retry" | "breach" | "fault" | "muted" | "dropped";
  readonly parent: CallRecord | undefined;
  readonly request?: RequestRecord | undefined;
  readonly site: Site | undefined;
  readonly level: number;
  readonly time: number;
  readonly message: string;
  /** More keys for the `json` line, such as a `dropped` record's `count`. */
  readonly fields?: SnapshotFields | undefined;
}

export const isNote = (record: CallRecord | NoteRecord): record is NoteRecord =>
  hasOwn(record, "message");

/** Turns records into output. A parent's `start` comes before its children's. */
export interface Format {
  start(call: CallRecord): void;
  /** With the outcome `open` if the call is given up, as one that waits for a client who has left. */
  end(call: CallRecord): void;
  note(note: NoteRecord): void;
  /** Comes before any record of the request. */
  startRequest?(request: RequestRecord): void;
  /**
   * Comes once, at the latest just before `close`, with the outcome `open`. Calls of the request
   * may still end, and start, afterwards.
   */
  endRequest?(request: RequestRecord): void;
  /**
   * Write what is held back. If this is only because the program `isIdle`, a format may keep some
   * and give `true`, to be asked again soon. With `endedOnly`, it may keep the calls that are open.
   */
  flush(isIdle?: boolean, endedOnly?: boolean): boolean | void;
  /** The trace is over; `open` holds the calls that never ended, in call order. */
  close(open: readonly CallRecord[], time: number): void;
}

/** How the text formats write values. */
export type ValueStyle = "source" | "json" | "pretty";
