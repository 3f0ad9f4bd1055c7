import type { Level, SnapshotFields } from "../trace/records.js";

export type Threshold = Level | "off";

export type FormatName = "tree" | "compact" | "lines" | "json" | "profile" | "record";

/** Names to show: always, or each list from its threshold down to `trace`. */
export type FieldChoice = string[] | Partial<Record<Level, string[]>>;

/** How instances of one class appear, wherever they do. */
export interface ClassView {
  /** The only fields to show. */
  show?: FieldChoice;
  hide?: string[];
  mask?: string[];
  /** Show what the object's own `toString` returns. This runs the program's code. */
  useToString?: boolean;
}

/** What the woven program's tracer does. */
export interface Settings {
  level?: Threshold;
  format?: FormatName;
  /** A file path (`{pid}` is expanded), `stdout` or `stderr`. */
  out?: string;
  /** A module that exports a `Sink` (Node). It takes the place of `format` and `out`. */
  sink?: string;
  /** Function patterns: trace only these. */
  only?: string[];
  /** Function patterns: never trace these. */
  skip?: string[];
  values?: boolean;
  /** Show each argument's type. */
  types?: boolean;
  /** How the text formats write values: like source code, or as compact or indented JSON. */
  style?: "source" | "json" | "pretty";
  /** Show fields that are `null` or `undefined`. */
  nulls?: boolean;
  /** Show what objects' own `toString` returns. This runs the program's code. */
  useToString?: boolean;
  /** By original class name. */
  classes?: Record<string, ClassView>;
  /** More parameter and field names to mask, everywhere. */
  mask?: string[];
  /** Mask the usual names: password, token, cookie and the like. */
  maskDefaults?: boolean;
  /** Put timer, event and `then` callbacks under the call that scheduled them (Node). */
  link?: boolean;
  /** Show calls down to this depth. */
  depth?: number;
  /** Show only calls that took at least this many milliseconds. */
  slowerThan?: number;
  /** The share of whole call trees to trace, from 0 to 1. */
  sample?: number;
  /** Stay silent, and print the last this many calls when an error escapes. */
  flight?: number;
  /** In the formats for people, a function mutes itself after this many calls. 0 is never. */
  muteAfter?: number;
}

/** Takes each record, as the `json` format would write it, and the name of its level. */
export type Sink = (record: SnapshotFields, level: Level) => void;

/** The settings of a running program, where a sink may be a function. */
export interface LiveSettings extends Omit<Settings, "sink"> {
  sink?: string | Sink;
}

/** `globalThis.logweave`. Assigning to a setting changes it; `undefined` gives back its default. */
export interface LogweaveControl extends LiveSettings {
  /** Changes several settings at once. Functions that muted themselves speak again. */
  configure(settings: LiveSettings): void;
  /** Writes what is held back. */
  flush(): void;
  /** Ends the trace as the program's exit would, and starts another: `profile` prints its table. */
  end(): void;
  /** In a page: saves what the `record` format has gathered. In a worker: only gives it. */
  download(filename?: string): Blob | void;
}
