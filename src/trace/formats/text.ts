/** The pieces that the text formats share. */
import {
  append,
  attempt,
  each,
  indexOf,
  keys,
  native,
  padEnd,
  padStart,
  replaceAll,
  slice,
  toFixed,
  upperCase,
} from "../intrinsics.js";
import {
  LEVELS,
  OUTGOING,
  type CallRecord,
  type Level,
  type NoteRecord,
  type Site,
  type Snapshot,
} from "../records.js";
import type { TextOutput } from "./format.js";
import { counted, errorTitle, field, isFields, plainText, renderSnapshot } from "./render.js";
import { isRuntimeFrame, stackLines } from "./stack-lines.js";

export const BOLD = 1;
export const DIM = 2;
export const RED = 31;
export const GREEN = 32;
export const YELLOW = 33;
export const CYAN = 36;

const MAX_FURTHER_LINES = 20;

const dates = native("Date");

export type Paint = (color: number, text: string) => string;

export const painter =
  (output: TextOutput): Paint =>
  (color, text) =>
    output.color && text ? "\x1b[" + color + "m" + text + "\x1b[0m" : text;

const LEVEL_NAMES = keys(LEVELS) as Level[];
export const levelName = (level: number): Level => LEVEL_NAMES[level / 10 - 1] ?? "info";
export const levelColor = (level: number): number =>
  level > LEVELS.warn ? RED : level > LEVELS.info ? YELLOW : CYAN;

export function duration(ms: number): string {
  // Most calls are this short, and `toFixed` is slow.
  if (ms >= 0 && ms < 0.005) return "0.00 ms";
  return ms < 1000 ? toFixed(ms, ms < 10 ? 2 : 1) + " ms" : toFixed(ms / 1000, 2) + " s";
}

export const timeTaken = (call: CallRecord): string =>
  call.muted ? "muted" : duration(call.end - call.start);

export const sourceLocation = (site: Site | undefined): string =>
  site && site.file !== OUTGOING ? plainText(site.file) + ":" + site.line : "";

export const label = (site: Site | undefined): string =>
  site?.label ? "[" + plainText(site.label) + "] " : "";

/** `(a=1, b=2)`, or `(…)` where values are not shown. */
export function argumentList({ args, types, style, site }: CallRecord): string {
  if (!args) return "(…)";
  if (site.file === OUTGOING) return plainText("(" + args.method + " " + args.url + ")");
  let text = "(";
  const names = keys(args);
  for (let at = 0; at < names.length; at++) {
    const name = names[at]!;
    const value = args[name]!;
    const type = field(types, name);
    if (at) text += ", ";
    if (type) text += plainText(name + ": " + type) + "=";
    // An argument that has only a position goes without its name.
    else if (name[0] !== "[") text += plainText(name) + "=";
    text += renderSnapshot(value, style, names.length > 1 && typeof value === "object" ? 40 : 64);
  }
  return text + ")";
}

export const receiver = (call: CallRecord): string =>
  call.receiver === undefined ? "" : " this=" + renderSnapshot(call.receiver, call.style);

export const signature = (call: CallRecord, paint: Paint, args = argumentList(call)): string =>
  paint(CYAN, label(call.site)) +
  paint(BOLD, plainText(call.site.name)) +
  args +
  receiver(call) +
  (call.caller ? paint(DIM, " from " + plainText(call.caller)) : "");

/** ` = result` or ` ! error`. An error that was shown in full before is only named. */
export function outcome(
  { outcome, value, style, level }: CallRecord,
  paint: Paint,
  brief?: boolean,
): string {
  if (outcome === "open") return paint(YELLOW, " … still open");
  if (outcome === "returned") {
    return value === undefined ? "" : " = " + paint(GREEN, renderSnapshot(value, style));
  }
  const isError = field(value, "$type") === "Error" && isFields(value);
  const text =
    isError && brief
      ? plainText(errorTitle(value))
      : renderSnapshot(value ?? null, isError ? "source" : style, 400);
  return " " + paint(level < LEVELS.error ? YELLOW : RED, "! " + text);
}

function lineEnd(text: string, from: number): number {
  const end = indexOf(text, "\n", from);
  return end < 0 ? text.length : end;
}

/** A note's lines after the first. */
function furtherLines({ message }: NoteRecord): string[] {
  const lines: string[] = [];
  let count = 0;
  for (let from = lineEnd(message, 0) + 1, to; from < message.length; from = to + 1) {
    to = lineEnd(message, from);
    const line = slice(message, from, to);
    if (!isRuntimeFrame(line) && count++ < MAX_FURTHER_LINES) append(lines, plainText(line));
  }
  if (count > lines.length) append(lines, "… " + counted(count - lines.length, "more line"));
  return lines;
}

/** A note's first line. It names its function, unless it is inside a call of it or says so itself. */
export function noteText({ type, level, site, parent, message }: NoteRecord, paint: Paint): string {
  const isElsewhere = site && type !== "muted" && site.name !== parent?.site.name;
  return (
    paint(
      levelColor(level),
      "• " + label(site) + plainText(slice(message, 0, lineEnd(message, 0))),
    ) + (isElsewhere ? paint(DIM, "  in " + plainText(site.name)) : "")
  );
}

/** Gives the start of a line: local time of day, then the level. */
function linePrefix(output: TextOutput): (time: number, level: number) => string {
  const paint = painter(output);
  const zone = attempt(() => (new dates!(output.origin) as Date).getTimezoneOffset()) ?? 0;
  return (time, level) => {
    const ms = (output.origin + time - zone * 60_000) % 86_400_000;
    const part = (unit: number, of: number): string =>
      padStart("" + (((ms / unit) % of) | 0), of > 60 ? 3 : 2, "0");
    const clock = part(3_600_000, 24) + ":" + part(60_000, 60) + ":" + part(1000, 60);
    const name = paint(levelColor(level), padEnd(upperCase(levelName(level)), 6));
    return paint(DIM, clock + "." + part(1, 1000)) + " " + name;
  };
}

/** Tells a worker's lines from the main thread's. */
export const threadTag = ({ thread }: TextOutput): string =>
  thread ? "[thread " + thread + "] " : "";

/** Gives a function that writes a line, with `indent` before any further ones and a throw's stack. */
function lineWriter(
  output: TextOutput,
): (text: string, indent: string, thrown?: Snapshot, note?: NoteRecord) => void {
  const paint = painter(output);
  return (text, indent, thrown, note) => {
    let whole = replaceAll(text, "\n", "\n" + indent) + "\n";
    if (thrown)
      each(
        stackLines(thrown, output.folder),
        (line) => (whole += indent + paint(DIM, "  " + line) + "\n"),
      );
    // No line of the trace starts with this mark, so a note's text cannot pass for one.
    if (note)
      each(furtherLines(note), (line) => (whole += indent + paint(DIM, "┆ ") + line + "\n"));
    output.write(whole);
  };
}

/** What a text format writes with. */
export interface TextWriter {
  paint: Paint;
  write: ReturnType<typeof lineWriter>;
  prefix: ReturnType<typeof linePrefix>;
  tag: string;
}

export const textWriter = (output: TextOutput): TextWriter => ({
  paint: painter(output),
  write: lineWriter(output),
  prefix: linePrefix(output),
  tag: threadTag(output),
});

export const thrownBy = (call: CallRecord): Snapshot | undefined =>
  call.outcome === "threw" ? call.value : undefined;
