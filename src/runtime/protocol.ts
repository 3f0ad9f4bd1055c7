/**
 * What woven code and the runtime agree on.
 *
 * None of it is public, but the property names and numbers here and in aspects/protocol.ts are
 * fixed, `miss`, `carry` and `wordings` among them. Code from several releases shares one session
 * per realm, begun by whichever loads first. So one release's core serves another's woven code and
 * aspects' runtime, in both directions. The same holds for the aspects' `SharedState`, and for the
 * `Format` and records that `logweave/opentelemetry` uses. A breaking change needs a new key:
 * `logweave.session.1`, `logweave.aspects.1` or `format1`. Everything behind these may be renamed.
 */
import type { TraceOptions } from "../options/rules.js";
import type { Settings } from "../options/settings.js";
import type { ClassView } from "../options/value-types.js";
import type {
  CallRecord,
  Level,
  NoteRecord,
  Site,
  Snapshot,
  SnapshotFields,
} from "../trace/records.js";

export const SiteFlag = {
  async: 1,
  generator: 2,
  /** A constructor: its result is the receiver. */
  construct: 4,
  /** The last value is the function's `arguments` object; what lies past `params` is shown. */
  arguments: 8,
  /** The body was compiled into a helper's callback, which carries the call on after it returns. */
  lowered: 16,
  /** The last parameter is a rest parameter. */
  rest: 32,
} as const;

export const CAN_SUSPEND = SiteFlag.async | SiteFlag.generator | SiteFlag.lowered;

/** A compiled one is not counted, since compiled `async` functions look the same. */
export const isPlainGenerator = (flags: number): boolean =>
  (flags & CAN_SUSPEND) === SiteFlag.generator;

/** What rules and annotations say about one site, merged. */
export interface SiteOptions extends TraceOptions {
  /** Flows that are open while this site runs. Such a site is followed even at level `off`. */
  opens?: string[];
  /** The site is traced only while one of these flows is open. */
  needs?: string[];
  /** For a call site: the function that holds it. */
  caller?: string;
  /** What the function's class extends or implements, for run-time patterns like `Repo+.save`. */
  bases?: string[];
  /** It may be a library's, so by default it mutes itself after one call, with no note. */
  brief?: boolean;
  /** Where the site's name does not tell: its class, or `""` for none. */
  className?: string;
}

/** A file's sites, a list for each column, which compresses far better than a list of rows. */
export interface FileTable {
  names: string[];
  /** Indexes into `files`. */
  fileIndexes: number[];
  /** Each site's line, less that of the site before. */
  lineSteps: number[];
  /** Comma-separated. */
  params: string[];
  flags: number[];
  /** Indexes into `options`, for the sites that have any. */
  optionIndexes: Record<number, number>;
  files: string[];
  options: SiteOptions[];
  /** Defaults built into the copy. The environment wins over them. */
  settings?: Settings;
  /** What annotations on fields say, by the class's original name. */
  views?: Record<string, ClassView>;
}

/** A running call, as woven code holds it. No method throws. */
export interface Token {
  /** Called from `catch`. `exit` follows. */
  fail(error: unknown): void;
  /** `fail`, then `exit`. */
  abort(error: unknown): void;
  /** Called as the body is left, perhaps while suspended. A `lowered` call only leaves the stack. */
  exit(result?: unknown): void;
  /**
   * Called from `finally` in the callback that carries on a `lowered` call, after `fail` if it
   * threw. With no `machine` the callback is a real generator and the call is over. Otherwise it
   * is one step of tsc's or regenerator's state machine, which tells whether the call is over.
   */
  proceed(result: unknown, machine?: unknown): void;
  /** A resource that takes this `Step` when disposed, to mark the `await` that `await using` hides. */
  onDispose(step: number): object;
}

/**
 * A hidden global that is defined while no woven file has anything switched on. An engine takes a
 * global that never changed for a constant, and then compiles the tracing code away.
 */
export const ALL_OFF = "$logweaveOff";

/** What `FileHandle.step` is told. */
export const Step = {
  /** Put the call back on the stack, unless it is there. */
  resume: 0,
  /** Take the call off the stack, if it is there. */
  suspend: 1,
  /** Suspend to iterate the value (`yield*`, `for await`): a generator that starts now is a child. */
  delegate: 2,
  /** The value is what a lowered call will return: Babel's `context.a(2, value)` hides it. */
  result: 3,
} as const;

/** One woven file's link to the tracer. */
export interface FileHandle {
  /** Non-zero while the site with this index is switched on. */
  [site: number]: number;
  readonly tracer: TracerAccess;
  /** `values` follows the row's `params`. Gives no token if the call is not to be followed. */
  enter(site: number, values?: unknown[], receiver?: unknown): Token | undefined;
  /**
   * For a function that can suspend and is switched off: a silent token, which keeps its callees
   * under its caller. Gives none where there is no caller.
   */
  carry(): Token | undefined;
  /** A throw from a call that had no token. It is reported if the site has only muted itself. */
  miss(site: number, error: unknown): void;
  /**
   * May be set just before `miss`: the call's values, then its `this`. As one more argument it would
   * enlarge every frame. Not in release 0.1.
   */
  given: unknown[] | undefined;
  /** Marks one side of an `await` or `yield`, and gives `value` back. Called with no `this`. */
  step<T>(token: Token | undefined | false, value?: T, step?: number): T | undefined;
}

/** What other entries of the runtime may ask of the tracer. No method throws. */
export interface TracerAccess {
  /** The site in this row of the file's table. */
  site(index: number): Site;
  /** Whether a note of this level, from this row, would be written now. */
  wants(index: number, level: Level): boolean;
  /** Writes a note under the running call, if it is wanted. `message` is masked here. */
  note(
    index: number,
    type: NoteRecord["type"],
    level: Level,
    message: string,
    fields?: SnapshotFields,
  ): void;
  /** A bounded, masked copy of `value`, by the row's options; `name` may cause it to be masked. */
  snapshot(index: number, value: unknown, name?: string): Snapshot;
  /** False where values are switched off. */
  showsValues(index: number): boolean;
  /** A snapshot as the text formats write it. */
  render(snapshot: Snapshot): string;
  /** `text` with every known secret masked. */
  scrub(text: string): string;
  /** The innermost running call that is in the trace. */
  current(): CallRecord | undefined;
  /** Whether one of these flows is open. */
  inFlow(flows: readonly string[]): boolean;
  /** The original names of a value's class and its bases, nearest first. */
  classNames(value: unknown): readonly string[];
  /** What is behind any proxies around `value`, if that can be told. Not in release 0.1. */
  unproxied?(value: object): object | undefined;
  /** How the nearest of these classes that has a view treats this field. Not in release 0.1. */
  fieldView?(index: number, classes: readonly string[], key: string): "hide" | "mask" | undefined;
  /** Remembers the text in `value` as secret. Not in release 0.1. */
  redact?(value: unknown): void;
}

/** What `runtime/entries/core.ts` exports. Loading it has no effect. */
export interface Core {
  /** A classic script gives `globalName`, and finds its handle under that hidden global. */
  register(table: FileTable, globalName?: string): FileHandle;
}

/**
 * A class or function that was renamed by the build carries its original name in a comment at the
 * end of its text, where `Function.prototype.toString` finds it at no cost until then.
 */
export const ORIGINAL_NAME = /\/\*=([^*]+)\*\/\}$/;
