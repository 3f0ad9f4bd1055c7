/** Gathers each request's lines into one block, so that they do not mix with its neighbours'. */
import { append, each } from "../intrinsics.js";
import {
  isNote,
  type CallRecord,
  type Format,
  type NoteRecord,
  type RequestRecord,
} from "../records.js";
import type { Heading } from "./request-text.js";

/** A request that is open for so many milliseconds is shown as running. */
const SLOW = 1000;
/** From then on, its lines wait no longer than this. */
const LATER = 200;
/** With more than so many records held, for one request or for all, they are written at once. */
const MAX_HELD = 5000;
const MAX_HELD_IN_ALL = 50_000;

/** A format that indents a request's records under a heading. */
export interface BlockFormat extends Format {
  heading(request: RequestRecord, heading: Heading): void;
}

interface Held {
  readonly record: CallRecord | NoteRecord;
  readonly isEnd: boolean;
}

interface Block {
  readonly request: RequestRecord;
  held: Held[];
  /** When its first line that is not yet written came. */
  since: number;
  /** What its last heading said. */
  shown: "nothing" | "running" | "ended";
  hasEnded: boolean;
  isWaiting: boolean;
}

/** Without `now`, as for a stored trace, no request is written before its end for being slow. */
export function inBlocks(format: BlockFormat, now: (() => number) | undefined): Format {
  /** The blocks that have had something to write since the last sweep, and those of them that have ended. */
  let waiting: Block[] = [];
  let ended: Block[] = [];
  let waitingCount = 0;
  let heldCount = 0;
  /** The block whose lines are the last that were written. */
  let last: Block | undefined;

  const blockOf = (request: RequestRecord): Block =>
    (request.formatState ??= {
      request,
      held: [],
      since: 0,
      shown: "nothing",
      hasEnded: request.outcome !== "open",
      isWaiting: false,
    } satisfies Block) as Block;

  function wait(block: Block): void {
    if (block.isWaiting) return;
    block.isWaiting = true;
    block.since = block.shown === "nothing" ? block.request.start : (now?.() ?? 0);
    if (block.hasEnded) append(ended, block);
    append(waiting, block);
    if (waiting.length > 2 * ++waitingCount + 64) writeIf(() => false);
  }

  function pass({ record, isEnd }: Held): void {
    if (isNote(record)) format.note(record);
    else if (isEnd) format.end(record);
    else format.start(record);
  }

  function write(block: Block): void {
    if (!block.isWaiting) return;
    const { request, held, shown, hasEnded } = block;
    block.isWaiting = false;
    block.held = [];
    block.shown = hasEnded ? "ended" : "running";
    waitingCount--;
    heldCount -= held.length;
    if (shown === "nothing") format.heading(request, hasEnded ? "whole" : "running");
    else if (shown !== block.shown) format.heading(request, "ended");
    else if (last !== block) format.heading(request, "again");
    last = block;
    each(held, pass);
    format.flush();
  }

  function writeIf(isDue: (block: Block) => boolean): void {
    const all = waiting;
    waiting = [];
    each(all, (block) => {
      if (isDue(block)) write(block);
      else if (block.isWaiting) append(waiting, block);
    });
  }

  /** Not at the very end: the calls that sent the answer have yet to return. */
  function writeEnded(): void {
    if (!ended.length) return;
    const all = ended;
    ended = [];
    each(all, write);
  }

  /** False for a record outside any request, which is to be written now. */
  function hold(record: CallRecord | NoteRecord, isEnd: boolean): boolean {
    if (!record.request) {
      writeEnded();
      last = undefined;
      return false;
    }
    const block = blockOf(record.request);
    wait(block);
    append(block.held, { record, isEnd });
    if (++heldCount > MAX_HELD_IN_ALL) writeIf(() => true);
    else if (block.held.length > MAX_HELD) write(block);
    return true;
  }

  return {
    start: (call) => hold(call, false) || format.start(call),
    end: (call) => hold(call, true) || format.end(call),
    note: (note) => hold(note, false) || format.note(note),
    startRequest(request) {
      writeEnded();
      const block = blockOf(request);
      block.hasEnded = false;
      wait(block);
    },
    endRequest(request) {
      const block = blockOf(request);
      wait(block);
      block.hasEnded = true;
      append(ended, block);
    },
    flush(isIdle, endedOnly) {
      writeEnded();
      if (!isIdle && !endedOnly) writeIf(() => true);
      else if (isIdle && now) {
        const time = now();
        writeIf(({ since, shown }) => time - since >= (shown === "nothing" ? SLOW : LATER));
      }
      return format.flush(isIdle, endedOnly);
    },
    close(open, time) {
      const others: CallRecord[] = [];
      each(open, (call, at) => {
        if (!call.request) append(others, call);
        const innermost = open[open.length - 1 - at]!;
        innermost.end = time;
        if (innermost.request) hold(innermost, true);
      });
      writeEnded();
      writeIf(() => true);
      format.close(others, time);
    },
  };
}

/** A call's parent, unless that is outside its request, as the caller of `logweave.request` is. */
export const parentInBlock = ({
  parent,
  request,
}: CallRecord | NoteRecord): CallRecord | undefined =>
  parent?.request === request ? parent : undefined;

/** How far a record is indented. Under a heading, depth starts again from 1. */
export function depthInBlock(record: CallRecord | NoteRecord): number {
  const { parent, request } = record;
  const depth = isNote(record) ? (parent ? parent.depth + 1 : 0) : record.depth;
  if (!request) return depth;
  let outside = parent;
  while (outside?.request === request) outside = outside.parent;
  return depth - (outside ? outside.depth : -1);
}
