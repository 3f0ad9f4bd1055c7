import type { Host } from "../hosts/host.js";
import type { LiveRequest } from "../requests/live-request.js";
import type { Transport } from "../transport.js";
import type { CallStack } from "./call-stack.js";
import type { CallValues } from "./call-values.js";
import { releaseValues, type Call } from "./call.js";
import type { FlushSchedule } from "./flush-schedule.js";
import type { SuspendedCalls } from "./suspended-calls.js";

/** Beyond this depth, callers that have ended are forgotten: an async loop has no end of them. */
const MAX_ENDED_CALLERS = 32;
/** A function below the level that has thrown may do so again, and does not rest for so many calls. */
const CALLS_AFTER_THROW = 100;

/** Ends a call. One that was not shown is shown now, if it threw. */
export type Finish = (call: Call, threw: boolean, value: unknown, time?: number) => void;

export interface RecorderState {
  transport: Transport | undefined;
  /** The runtime is at work. Woven code that it reaches is not traced. */
  busy: boolean;
  /** How many records could not be made, for want of stack. */
  dropped: number;
  /** Runs `action` as the runtime's own work, and throws nothing. */
  guarded<T>(action: () => T): T | undefined;
  /** Tells the transport of a request, unless it knows. */
  startRequest(request: LiveRequest): void;
  /** Sees that what the format was just given gets written. */
  deliver(time: number): void;
}

export interface FinishServices {
  readonly stack: CallStack;
  readonly values: CallValues;
  readonly suspended: SuspendedCalls;
  readonly schedule: FlushSchedule;
}

export function createFinish(
  { now }: Host,
  recorder: RecorderState,
  { stack, values, suspended, schedule }: FinishServices,
): Finish {
  const { guarded, deliver } = recorder;

  /** Tells whether the throw is shown. */
  function takeThrow(call: Call, error: unknown): boolean {
    const record = call.record!;
    const plan = call.plan!;
    if (plan.mayRest) plan.calls = -CALLS_AFTER_THROW;
    record.level = values.levelOfThrow(plan.site, error);
    if (!call.shown && record.level < plan.threshold) return false;
    stack.promote();
    record.value = values.takeThrown(call, stack.top, error);
    if (!call.shown) {
      if (call.request) recorder.startRequest(call.request);
      recorder.transport!.format.start(record);
    }
    return true;
  }

  /** For a call with no caller that is still under way. */
  function endOutermost({ parent, record }: Call, threw: boolean, time: number): void {
    const { entry, onUncaughtError } = recorder.transport!;
    if (parent?.outcome !== "open") {
      if (threw && !stack.top?.plan) onUncaughtError();
      if (parent && record!.depth > MAX_ENDED_CALLERS) parent.parent = undefined;
    }
    if (!record!.parent && !entry.writesAtEnd) schedule.onAnswer(time, !entry.humanReadable);
  }

  function writeEnd(call: Call, threw: boolean, value: unknown, time: number): void {
    const record = call.record!;
    record.end = time;
    if (record.suspended && call.shown) suspended.remove(call);
    if (threw) {
      if (!takeThrow(call, value)) return;
    } else if (value !== undefined) record.value = values.takeResult(call.unread!, value);
    recorder.transport!.format.end(record);
    if (!record.parent || record.parent.outcome !== "open") endOutermost(call, threw, time);
    deliver(time);
  }

  // These two stand apart from `finish`, where a closure would cost every call an allocation.
  const leaveCondition = (call: Call, value: unknown, time: number): void =>
    guarded(() => recorder.transport!.condition!.leave(call, value, time));
  const tellWatcher = (call: Call, threw: boolean, value: unknown): void =>
    guarded(() => call.request!.watcher!.onEnd(call, threw, value));

  return function finish(call: Call, threw: boolean, value: unknown, time?: number): void {
    if (call.ended) return;
    call.ended = true;
    const { plan, record } = call;
    if (record) record.outcome = threw ? "threw" : "returned";
    const condition = plan && recorder.transport!.condition;
    if (condition) leaveCondition(call, value, time ?? now());
    if (call.shown || (threw && plan)) {
      const wasBusy = recorder.busy;
      recorder.busy = true;
      try {
        writeEnd(call, threw, value, time ?? now());
      } catch {
        recorder.dropped++;
      }
      recorder.busy = wasBusy;
    } else if (typeof value === "string" && plan) values.learnResult(plan, value);
    if (call.request?.watcher) tellWatcher(call, threw, value);
    releaseValues(call);
  };
}
