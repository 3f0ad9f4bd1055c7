import { append, each, sparseList, weakTable } from "../../trace/intrinsics.js";
import type { CallRecord, Format } from "../../trace/records.js";
import { lateFormat, type TraceEvent } from "./late-format.js";

export interface SelectiveFormat extends Format {
  /** An error has escaped: the flight recorder hands over what it holds. */
  dump(): void;
}

/**
 * Passes on only the calls and requests that took `slowerThan` milliseconds; with `flight`, keeps
 * the last so many until an error escapes. Either way a call's callers are passed on before it.
 */
export function selective(format: Format, slowerThan: number, flight: number): SelectiveFormat {
  const { pass, replay, hasStarted } = lateFormat(format);
  /** The requests that have had a record in the ring. */
  const inFlight = weakTable<boolean>();
  let ring = sparseList<TraceEvent>();
  let count = 0;

  function keep(event: TraceEvent): void {
    if (!flight) return pass(event);
    ring[count++ % flight] = event;
    const request = event.type !== "endRequest" && (event.record as CallRecord).request;
    if (request) inFlight.set(request, true);
  }

  return {
    start() {},
    end(record) {
      if (hasStarted(record)) pass({ type: "end", record });
      else if (record.end - record.start >= slowerThan) keep({ type: "end", record });
    },
    note: (record) => keep({ type: "note", record }),
    endRequest(record) {
      if (hasStarted(record)) pass({ type: "endRequest", record });
      else if (flight ? inFlight.get(record) : record.end - record.start >= slowerThan)
        keep({ type: "endRequest", record });
    },
    flush: (isIdle, endedOnly) => format.flush(isIdle, endedOnly),
    dump() {
      const events: TraceEvent[] = [];
      for (let at = count > flight ? count - flight : 0; at < count; at++)
        append(events, ring[at % flight]!);
      ring = sparseList();
      count = 0;
      replay(events);
      format.flush();
    },
    close(open, time) {
      const shown: CallRecord[] = [];
      each(open, (record) => {
        if (!flight && time - record.start >= slowerThan) pass({ type: "start", record });
        if (hasStarted(record)) append(shown, record);
      });
      format.close(shown, time);
    },
  };
}
