/** Each kind of record, as docs/recording-format.md lays it out. */
import { isCut } from "../../trace/cut-values.js";
import { isArray, keys, some } from "../../trace/intrinsics.js";
import * as Recording from "../../trace/recording.js";
import type { CallRecord, NoteRecord, RequestRecord, Site, Snapshot } from "../../trace/records.js";
import type { HeldValues } from "../values/listed-arguments.js";
import { ticksAt, type ChunkWriter } from "./chunk-writer.js";

const NO_SITE = -1;

/** How many of `args`, `this`, `from` and `types` a start record needs. */
function countInputs({
  args,
  listedArgs,
  receiver,
  caller,
  types,
}: CallRecord & HeldValues): number {
  if (types !== undefined) return 4;
  if (caller !== undefined) return 3;
  if (receiver !== undefined) return 2;
  return listedArgs !== undefined || args !== undefined ? 1 : 0;
}

function putInputs(
  { buffer, values }: ChunkWriter,
  call: CallRecord & HeldValues,
  count: number,
): void {
  const body = buffer.beginSized();
  if (call.listedArgs !== undefined) values.putArguments(call.site, call.listedArgs);
  else values.put(call.args ?? null);
  if (count > 1) values.put(call.receiver ?? null);
  if (count > 2) values.put(call.caller ?? null);
  if (count > 3) values.put(call.types!);
  buffer.endSized(body);
}

export function addStart(chunk: ChunkWriter, call: CallRecord, flags: number): void {
  const { id, parent, request } = call;
  const { buffer } = chunk;
  const ticks = ticksAt(call.start);
  const gap = id - chunk.lastId - 1;
  const count = flags !== 0 ? 7 : request !== undefined ? 6 : gap !== 0 ? 5 : 4;
  const inputs = countInputs(call);
  chunk.begin(Recording.START, count, inputs > 0);
  buffer.putSigned(ticks - chunk.ticks);
  buffer.putSigned(call.site.id!);
  buffer.putSigned(parent === undefined ? 0 : id - parent.id);
  buffer.putSigned(call.level);
  if (count > 4) buffer.putSigned(gap);
  if (count > 5) buffer.putSigned(request?.id ?? 0);
  if (count > 6) buffer.putSigned(flags);
  if (inputs > 0) putInputs(chunk, call, inputs);
  chunk.commit(ticks, id);
}

const holdsCut = (value: Snapshot | undefined): boolean =>
  isArray(value) ? some(value, isCut) : isCut(value);

const hasCutArgument = ({ args }: CallRecord): boolean =>
  !!args && some(keys(args), (name) => holdsCut(args[name]));

export function addEnd(chunk: ChunkWriter, call: CallRecord): void {
  const { buffer, values } = chunk;
  const { value } = call;
  const ticks = ticksAt(call.end);
  const threw = call.outcome === "threw";
  const flags = (threw ? Recording.THREW : 0) | (call.suspended ? Recording.SUSPENDED : 0);
  chunk.begin(Recording.END, flags ? 4 : 2, value !== undefined);
  buffer.putSigned(ticks - chunk.ticks);
  buffer.putSigned(chunk.lastId - call.id);
  if (flags) {
    buffer.putSigned(flags);
    buffer.putSigned(call.level);
  }
  if (value !== undefined) {
    const body = buffer.beginSized();
    values.put(value);
    if (threw && hasCutArgument(call)) values.put(call.args!);
    buffer.endSized(body);
  }
  chunk.commit(ticks, chunk.lastId);
}

export function addSite(chunk: ChunkWriter, { id, name, file, line, label, params }: Site): void {
  const list = params?.length
    ? [name, file, label ?? null, params as string[]]
    : [name, file, label ?? null];
  chunk.add(Recording.SITE, [id!, line], list);
}

export function addNote(chunk: ChunkWriter, note: NoteRecord): void {
  const { type, parent, request, site, level, message, fields } = note;
  const ticks = ticksAt(note.time);
  const numbers = [
    ticks - chunk.ticks,
    parent?.id ?? 0,
    level,
    site?.id ?? NO_SITE,
    request?.id ?? 0,
  ];
  chunk.add(Recording.NOTE, numbers, [type, message, fields ?? null], ticks);
}

export function addClose(chunk: ChunkWriter, time: number, openCalls: number): void {
  const ticks = ticksAt(time);
  chunk.add(Recording.CLOSE, [ticks - chunk.ticks, openCalls], undefined, ticks);
}

// A request's times do not move the clock: a reader that skips these kinds must keep count.

export function addRequestStart(chunk: ChunkWriter, request: RequestRecord, flags: number): void {
  const { id, start, kind, name, query = null, traceId = null, parentSpanId = null } = request;
  const numbers = [ticksAt(start) - chunk.ticks, id, flags];
  chunk.add(Recording.REQUEST_START, numbers, [kind, name, query, traceId, parentSpanId]);
}

export function addRequestEnd(chunk: ChunkWriter, request: RequestRecord): void {
  const { id, end, outcome, status = null, route = null, error = null } = request;
  const numbers = [ticksAt(end) - chunk.ticks, id];
  chunk.add(Recording.REQUEST_END, numbers, [outcome, status, route, error]);
}
