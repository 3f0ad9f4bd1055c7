import { runId, type Output } from "../../trace/formats/format.js";
import { append, attempt, dictionary, each, itemAt, sparseList } from "../../trace/intrinsics.js";
import { HEADER_SIZE, REPEATED, THREAD } from "../../trace/recording.js";
import { LEVELS, type CallRecord } from "../../trace/records.js";
import type { RequestRecord, Site } from "../../trace/records.js";
import { nodeProcess } from "../hosts/environment.js";
import { createRateLimit } from "../rate-limit.js";
import type { ListReader } from "../secrets/remask.js";
import { createChunkWriter, writerName, type ChunkWriter } from "./chunk-writer.js";
import {
  addClose,
  addEnd,
  addNote,
  addRequestEnd,
  addRequestStart,
  addSite,
  addStart,
} from "./record-writer.js";

const CHUNK_SIZE = 65_536;
/**
 * A record is written at once while writes are rare: one in so many milliseconds, with a second's
 * worth saved up. A kill then loses little, and the call in which a quiet program hangs is there.
 */
const WRITE_INTERVAL = 5;
const WRITE_BURST = 200;

/**
 * The binary format of docs/recording-format.md. When the file is rotated, a new part begins, and
 * repeats what it needs to be read alone. An open record's `formatState` is the last part to have it.
 */
export function createRecordFormat(given: Output): ListReader {
  const output = dictionary<Output>(given);
  const { origin, pid = 0, thread = 0, link = false, pieceSize = CHUNK_SIZE } = output;
  const chunkSize = pieceSize < CHUNK_SIZE ? pieceSize : CHUNK_SIZE;
  const name = writerName(output);
  const chunk = createChunkWriter(name, CHUNK_SIZE * 2);
  const entry = nodeProcess?.argv[1] ?? null;
  const run = runId(origin || output.now(), pid);
  const sites: Site[] = [];
  /** The last part that described each site. */
  const sitePart = sparseList<number>();
  const mayWrite = createRateLimit(WRITE_INTERVAL, WRITE_BURST);
  const last = { kept: 0, time: 0 };
  let filePart = output.part?.();
  let part = 0;
  let isFull = false;
  let dropped = 0;

  function addThread(to: ChunkWriter): void {
    to.add(THREAD, [pid, thread, part], { origin, link, entry, run });
  }

  /** What a chunk needs before it, if it finds the file emptied. */
  function recap(): Uint8Array {
    const head = createChunkWriter(name, 0);
    part++;
    addThread(head);
    each(sites, (site) => addSite(head, site));
    return head.bytes();
  }

  function send(): void {
    if (chunk.size > HEADER_SIZE) {
      chunk.isTorn = true;
      isFull = !!output.writeBytes(chunk.bytes(), recap);
    }
    chunk.clear();
  }

  /** Comes before each record. */
  function prepare(): void {
    if (chunk.isTorn) send();
    if (chunk.size > HEADER_SIZE || !output.part) return;
    const current = output.part();
    if (current === filePart) return;
    part++;
    addThread(chunk);
    filePart = current;
  }

  function describe(site: Site): void {
    const described = itemAt(sitePart, site.id!);
    if (described === part) return;
    addSite(chunk, site);
    if (described === undefined) append(sites, site);
    sitePart[site.id!] = part;
  }

  const needsRepeat = (record: CallRecord | RequestRecord | undefined): boolean =>
    part > 0 && typeof record?.formatState === "number" && record.formatState < part;

  function repeatRequest(request: RequestRecord | undefined): void {
    if (!needsRepeat(request)) return;
    addRequestStart(chunk, request!, REPEATED);
    request!.formatState = part;
  }

  function repeatWithCallers(innermost: CallRecord | undefined): void {
    if (!needsRepeat(innermost)) return;
    const chain: CallRecord[] = [];
    for (let call = innermost; needsRepeat(call); call = call!.parent) append(chain, call!);
    for (let at = chain.length; at--;) writeStart(chain[at]!, REPEATED);
  }

  function writeStart(call: CallRecord, flags: number): void {
    repeatRequest(call.request);
    describe(call.site);
    addStart(chunk, call, flags);
    call.formatState = part;
  }

  function sendIfDue(time: number): void {
    if (mayWrite(time) || chunk.size >= chunkSize) attempt(send);
  }

  function drop(time: number): void {
    dropped++;
    last.time = time;
  }

  function flush(): void {
    if (dropped) {
      prepare();
      addNote(chunk, {
        type: "dropped",
        parent: undefined,
        request: undefined,
        site: undefined,
        level: LEVELS.warn,
        time: last.time,
        message: "the recording is full",
        fields: { count: dropped },
      });
      dropped = 0;
    }
    send();
  }

  addThread(chunk);
  // Opening the file takes time that must not be the first call's.
  send();

  return {
    readsLists: true,
    start(call) {
      if (isFull) return drop(call.start);
      last.kept = call.id;
      prepare();
      repeatWithCallers(call.parent);
      writeStart(call, 0);
      sendIfDue(call.start);
    },
    end(call) {
      // A call that was given up stays unfinished.
      if ((isFull && call.id > last.kept) || call.outcome === "open") return;
      prepare();
      repeatWithCallers(call);
      addEnd(chunk, call);
      call.formatState = undefined;
      sendIfDue(call.end);
    },
    note(note) {
      if (isFull) return drop(note.time);
      prepare();
      repeatRequest(note.request);
      repeatWithCallers(note.parent);
      if (note.site) describe(note.site);
      addNote(chunk, note);
      sendIfDue(note.time);
    },
    startRequest(request) {
      if (isFull) return;
      prepare();
      addRequestStart(chunk, request, 0);
      request.formatState = part;
      sendIfDue(request.start);
    },
    endRequest(request) {
      if (isFull) return;
      prepare();
      repeatRequest(request);
      addRequestEnd(chunk, request);
      request.formatState = undefined;
      sendIfDue(request.end);
    },
    flush,
    close(open, time) {
      prepare();
      each(open, repeatWithCallers);
      addClose(chunk, time, open.length);
      flush();
    },
  };
}
