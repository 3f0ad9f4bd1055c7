import { dictionary, each, indexOf, repeat, slice } from "../intrinsics.js";
import type { CallRecord, Format, NoteRecord, RequestRecord, Snapshot } from "../records.js";
import { depthInBlock, inBlocks, parentInBlock, type BlockFormat } from "./blocks.js";
import type { TextOutput } from "./format.js";
import { field, grouped } from "./render.js";
import { headingText, headingTime, requestTag, type Heading } from "./request-text.js";
import {
  DIM,
  duration,
  noteText,
  outcome,
  sourceLocation,
  signature,
  textWriter,
  thrownBy,
  timeTaken,
} from "./text.js";

const TIME_COLUMN = 72;
/** Deeper calls start again from the left, after their depth. */
const MAX_INDENT = 32;
/** How many unlike calls of one function in a row are shown before the rest are counted. */
const UNFOLDED = 5;
/** How many callers are named again when the tree goes back to a call that was suspended. */
const MAX_RECALLED = 4;
const TIME_WIDTH = 9;

const BARS = repeat("│ ", MAX_INDENT);
const SPACES = repeat(" ", TIME_COLUMN);
const spaces = (count: number): string => (count > 0 ? slice(SPACES, 0, count) : "");

/** Calls of one function in a row, with no children, that will take one line. */
interface Run {
  call: CallRecord;
  /** Kept once another call has been compared with it. Empty once unlike calls are folded. */
  text: string | undefined;
  count: number;
  ms: number;
  /** How many lines the calls before these took. */
  lines: number;
}

function visibleLength(text: string): number {
  let { length } = text;
  for (let at = indexOf(text, "\x1b"); at >= 0; at = indexOf(text, "\x1b", at + 1)) {
    length -= indexOf(text, "m", at) - at + 1;
  }
  return length;
}

function isWithin(inner: CallRecord | undefined, outer: CallRecord): boolean {
  while (inner && inner.depth > outer.depth) inner = parentInBlock(inner);
  return inner === outer;
}

/** An indented call tree that streams. Only a call that may yet take one line is held back. */
export function createTreeFormat(output: TextOutput, unfolded = UNFOLDED): Format {
  const { paint, write, tag } = textWriter(output);
  const { groups, remask, now, part } = dictionary<TextOutput>(output);
  /** The call that a reader takes the next indented line to belong to. */
  let cursor: CallRecord | undefined;
  let held: CallRecord | undefined;
  let run: Run | undefined;
  let lastPart = part?.();

  const callText = (call: CallRecord): string => signature(call, paint) + outcome(call, paint);

  function print(
    depth: number,
    text: string,
    time: string,
    where: string,
    thrown?: Snapshot,
    note?: NoteRecord,
  ): void {
    const bars = depth % MAX_INDENT;
    const indent = paint(
      DIM,
      tag + (depth > bars ? "+" + (depth - bars) + " " : "") + slice(BARS, 0, 2 * bars),
    );
    write(withMargin(indent + text, time, where), indent + "  ", thrown, note);
  }

  function withMargin(text: string, time: string, where: string): string {
    if (!time && !where) return text;
    const room = TIME_COLUMN - (output.color ? visibleLength(text) : text.length);
    const margin = spaces(TIME_WIDTH - time.length) + time + (where && "  " + where);
    return text + (spaces(room) || " ") + paint(DIM, margin);
  }

  /** Names again the callers whose lines are no longer above, as when async work interleaves. */
  function moveTo(parent: CallRecord | undefined, room = MAX_RECALLED): void {
    if (parent && room && !isWithin(cursor, parent)) {
      moveTo(parentInBlock(parent), room - 1);
      remask?.(parent);
      print(
        depthInBlock(parent),
        paint(DIM, "↻ " + signature(parent, (_, text) => text)),
        "#" + parent.id,
        "",
      );
      groups?.open(parent.id);
    }
    cursor = parent;
  }

  function printHeading(request: RequestRecord, heading: Heading): void {
    cursor = undefined;
    lastPart = part?.();
    const text = headingText(request, heading, paint);
    print(0, text, headingTime(request, heading), requestTag(request));
  }

  /** A new file has none of the lines above. */
  function followPart({ request }: CallRecord | NoteRecord): void {
    if (lastPart === part?.()) return;
    lastPart = part!();
    cursor = undefined;
    if (request) printHeading(request, "again");
  }

  function moveUnder(record: CallRecord | NoteRecord): void {
    followPart(record);
    moveTo(parentInBlock(record));
  }

  function printRun(): void {
    if (!run) return;
    const { call, count, ms } = run;
    remask?.(call);
    let { text } = run;
    if (text === "") text = signature(call, paint, "(…)");
    else if (!text || remask) text = callText(call);
    run = undefined;
    moveUnder(call);
    const line = count > 1 ? text + paint(DIM, " × " + grouped(count)) : text;
    print(
      depthInBlock(call),
      line,
      call.muted ? "muted" : duration(ms),
      sourceLocation(call.site),
      thrownBy(call),
    );
  }

  function release(): void {
    printRun();
    const call = held;
    if (!call) return;
    held = undefined;
    moveUnder(call);
    remask?.(call);
    print(depthInBlock(call), signature(call, paint), "#" + call.id, sourceLocation(call.site));
    groups?.open(call.id);
    cursor = call;
  }

  function endLeaf(call: CallRecord): void {
    const ms = call.end - call.start;
    const returned = call.outcome === "returned";
    const last =
      run?.call.site === call.site &&
      run.call.parent === call.parent &&
      run.call.request === call.request
        ? run
        : undefined;
    const isFolding =
      last && returned && last.call.outcome === "returned" && last.lines >= unfolded;
    const text = last && !isFolding ? callText(call) : undefined;
    if (last && (isFolding || text === (last.text ??= callText(last.call)))) {
      if (isFolding && last.count === 1) last.text = "";
      last.count++;
      last.ms += ms;
    } else {
      printRun();
      run = { call, text, count: 1, ms, lines: last ? last.lines + 1 : 0 };
    }
  }

  function end(call: CallRecord): void {
    if (held === call) {
      held = undefined;
      return endLeaf(call);
    }
    release();
    remask?.(call);
    const thrown = thrownBy(call);
    const ending = outcome(call, paint, !field(thrown, "stack"));
    followPart(call);
    if (isWithin(cursor, call)) {
      cursor = parentInBlock(call);
      groups?.close(
        call.id,
        withMargin(callText(call), timeTaken(call), sourceLocation(call.site)),
      );
      print(depthInBlock(call), paint(DIM, "└") + ending, timeTaken(call), "", thrown);
    } else {
      moveUnder(call);
      const text = paint(DIM, "↳ ") + signature(call, paint) + ending;
      print(depthInBlock(call), text, timeTaken(call), "#" + call.id, thrown);
    }
  }

  const format: BlockFormat = {
    heading(request, heading) {
      release();
      printHeading(request, heading);
    },
    start(call) {
      if (held) release();
      held = call;
    },
    end,
    note(note) {
      release();
      moveUnder(note);
      remask?.(note);
      print(
        depthInBlock(note),
        noteText(note, paint),
        "",
        sourceLocation(note.site),
        undefined,
        note,
      );
    },
    flush: (_isIdle, endedOnly) => (endedOnly ? printRun() : release()),
    close(open, time) {
      each(open, (_, index) => {
        const call = open[open.length - 1 - index]!;
        call.end = time;
        end(call);
      });
      release();
    },
  };
  return inBlocks(format, now);
}
