import { createCompactFormat } from "../trace/formats/compact.js";
import { createTreeFormat } from "../trace/formats/tree.js";
import type { Format } from "../trace/records.js";
import type { Output } from "./output.js";
import { nestServices } from "./requests/join-services.js";
import { labelled, threadName, type Thread, type Trace } from "./trace.js";

/** A thread's held lines are written once it has been quiet for so many milliseconds. */
const QUIET = 1;

/** A tree for each thread. Their lines are interleaved by time, each under its thread's name. */
export async function replayTree(trace: Trace, output: Output, color: boolean): Promise<void> {
  const formats = new Map<Thread, { format: Format; lastTime: number }>();

  function open(thread: Thread): Format {
    const tag = trace.threads.length > 1 ? `[${threadName(thread)}] ` : "";
    const write = (text: string): void =>
      output.write(tag ? text.replace(/^(?=.)/gm, () => tag) : text);
    // The values are what the reader came for, so only identical lines fold.
    return createTreeFormat({ write, color, origin: trace.origin }, Infinity);
  }

  function formatOf(thread: Thread, time: number): Format {
    let own = formats.get(thread);
    if (!own) formats.set(thread, (own = { format: open(thread), lastTime: time }));
    own.lastTime = time;
    if (formats.size === 1) return own.format;
    for (const { format, lastTime } of formats.values())
      if (time - lastTime > QUIET) format.flush(true);
    return own.format;
  }

  await nestServices(trace).play(
    {
      start: (call) => formatOf(call.thread, call.start).start(call),
      end: (call) => formatOf(call.thread, call.end).end(call),
      note: (note) => formatOf(note.thread, note.time).note(note),
      startRequest: (request) => formatOf(request.thread, request.start).startRequest?.(request),
      endRequest: (request) => formatOf(request.thread, request.end).endRequest?.(request),
      close(thread, calls, time) {
        formatOf(thread, time).close(calls, time);
        formats.delete(thread);
      },
    },
    { values: true, pause: output.drain },
  );
  // A service's calls may go on after the trace of the one that called it has ended.
  for (const { format } of formats.values()) format.flush();
}

/** One list for all threads, in order of time. A call's thread is shown as its label. */
export async function replayCompact(trace: Trace, output: Output, color: boolean): Promise<void> {
  const format = createCompactFormat({ write: output.write, color, origin: trace.origin });
  await trace.play(
    {
      start(call) {
        if (trace.threads.length > 1)
          Object.assign(call, { site: labelled(call.site, call.thread) });
        format.start(call);
      },
      end: format.end,
      note: format.note,
      startRequest: (request) => format.startRequest?.(request),
      endRequest: (request) => format.endRequest?.(request),
      close: (_, open) => open.forEach(format.end),
    },
    { values: true, pause: output.drain },
  );
  format.flush();
}
