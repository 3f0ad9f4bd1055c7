/** Gives a format records that were held back or picked out, in an order that it can take. */
import { append, each, weakTable } from "../../trace/intrinsics.js";
import type { CallRecord, Format, NoteRecord, RequestRecord } from "../../trace/records.js";

export type TraceEvent =
  | { readonly type: "start" | "end"; readonly record: CallRecord }
  | { readonly type: "note"; readonly record: NoteRecord }
  | { readonly type: "startRequest" | "endRequest"; readonly record: RequestRecord };

export interface LateFormat {
  /** Passes an event on, after the start of its request and its callers. None passes twice. */
  pass(event: TraceEvent): void;
  /** Passes events on that have all happened by now. */
  replay(events: readonly TraceEvent[]): void;
  hasStarted(record: CallRecord | RequestRecord): boolean;
}

export function lateFormat(format: Format): LateFormat {
  const stages = weakTable<"started" | "ended">();
  /** Most records are later than any that was passed on, which is quicker to tell. */
  let latestId = 0;

  function markStarted(record: CallRecord | RequestRecord): void {
    stages.set(record, "started");
    if (record.id > latestId) latestId = record.id;
  }

  function startRequest(request: RequestRecord): void {
    if (stages.get(request)) return;
    markStarted(request);
    format.startRequest?.(request);
  }

  function endRequest(request: RequestRecord): void {
    startRequest(request);
    if (stages.get(request) === "ended") return;
    stages.set(request, "ended");
    format.endRequest?.(request);
  }

  /** An owner that is over will have no end passed, so it gets one here. */
  function introduce({ parent, request }: CallRecord | NoteRecord): void {
    const callers: CallRecord[] = [];
    for (let call = parent; call && !stages.get(call); call = call.parent) append(callers, call);
    for (let at = callers.length; at--;) {
      const caller = callers[at]!;
      if (caller.outcome === "open") start(caller);
      else end(caller);
    }
    if (request && !stages.get(request))
      (request.outcome === "open" ? startRequest : endRequest)(request);
  }

  function start(call: CallRecord): void {
    if (stages.get(call)) return;
    introduce(call);
    markStarted(call);
    format.start(call);
  }

  function end(call: CallRecord): void {
    start(call);
    if (stages.get(call) === "ended") return;
    stages.set(call, "ended");
    format.end(call);
  }

  function pass(event: TraceEvent): void {
    if (event.type === "note") {
      introduce(event.record);
      format.note(event.record);
    } else if (event.type === "start") start(event.record);
    else if (event.type === "end") end(event.record);
    else if (event.type === "startRequest") startRequest(event.record as RequestRecord);
    else endRequest(event.record as RequestRecord);
  }

  return {
    pass,
    hasStarted: (record) => record.id <= latestId && !!stages.get(record),
    replay(events) {
      // Formats tell what is under way by its outcome, so that is put back until its end's turn.
      const outcomes: RequestRecord["outcome"][] = [];
      each(events, (event) => {
        if (!isEnd(event)) return;
        append(outcomes, event.record.outcome);
        event.record.outcome = "open";
      });
      let ended = 0;
      each(events, (event) => {
        if (isEnd(event)) event.record.outcome = outcomes[ended++]!;
        pass(event);
      });
    },
  };
}

const isEnd = (event: TraceEvent): event is TraceEvent & { record: RequestRecord } =>
  event.type === "end" || event.type === "endRequest";
