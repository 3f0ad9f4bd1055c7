import { append, attempt, each, isObject } from "../../trace/intrinsics.js";
import type { Host } from "../hosts/host.js";
import { CAN_SUSPEND, isPlainGenerator, SiteFlag, Step } from "../protocol.js";
import { canAwait, whenSettled } from "./adopted-promise.js";
import type { CallStack } from "./call-stack.js";
import { asyncStateOf, type Call, type CallEvents } from "./call.js";
import { createPromiseWatch, type Listener } from "./promise-watch.js";
import type { Recorder } from "./recorder.js";
import { endingOf, hasStopped } from "./state-machine.js";
import { createWaitingCalls } from "./waiting-calls.js";

/** Follows calls from their start on: as they suspend, resume and end. */
export interface Lifecycle extends CallEvents {
  /** The call that has just suspended to iterate, and whose child the next generator is. */
  delegator: Call | undefined;

  /** Ends the calls that have turned out to be over since the last event. */
  endSettled(): void;
  /** Follows `endSettled` when the program is idle, and ends what only that can tell. */
  onIdle(): void;
  /** For a promise that the host can peek into. Tells whether the listener was taken. */
  watchPromise(promise: object, listener: Listener): boolean;
}

export function createLifecycle(
  { now, promises, isProxy }: Host,
  stack: CallStack,
  recorder: Recorder,
): Lifecycle {
  const { finish } = recorder;
  const waiting = createWaitingCalls();
  const watch = promises && createPromiseWatch(promises, now, recorder);
  /** The lowered call that has just made a step, and may have ended by it. */
  let stepped: Call | undefined;
  /** A rejection that a machine awaited has ended it, if it has made no further step when idle. */
  let idleChecks: (() => unknown)[] = [];

  function suspend(call: Call): void {
    if (call.plan && !call.ended && !call.async?.suspended) {
      waiting.add(call);
      recorder.scheduleFlush();
    }
    recorder.suspend(call);
  }

  /** Clears the stack above a call. What is left there could not exit, for want of stack. */
  function unwind(to: Call | undefined): void {
    stack.promote();
    while (stack.top && stack.top !== to) {
      const lost = stack.top;
      if (lost.flags & CAN_SUSPEND && !lost.failed) suspend(lost);
      else finish(lost, lost.failed || !!to?.failed, lost.failed ? lost.error : to?.error);
      stack.pop();
    }
  }

  function endStepped(call: Call): void {
    stepped = undefined;
    // A step that threw is followed at once by its handler's, if it has one.
    const { machine, result, lastStep } = asyncStateOf(call);
    if (call.failed) finish(call, true, call.error, lastStep);
    else if (machine && hasStopped(machine)) conclude(call, false, result, lastStep);
  }

  function endSettled(): void {
    if (stepped !== undefined) endStepped(stepped);
    if (watch?.due) watch.check();
  }

  function onIdle(): void {
    unwind(undefined);
    each(idleChecks, (check) => check());
    idleChecks = [];
    waiting.loosen();
    watch?.unhookIfIdle();
  }

  function leave(call: Call): void {
    endSettled();
    lifecycle.delegator = undefined;
    if (!call.running) return;
    stack.promote();
    if (stack.top !== call) unwind(call);
    stack.pop();
  }

  function resume(call: Call): void {
    if (stepped === call) stepped = undefined;
    endSettled();
    call.failed = false;
    lifecycle.delegator = undefined;
    if (call.running) unwind(call);
    else stack.push(call);
  }

  const canWatch = (value: unknown): value is object =>
    typeof value === "object" && !!value && !!promises?.canPeek(value);

  /** If `result` is a promise that can be watched, ends the call when and as that settles. */
  const followsPromise = (call: Call, result: unknown): boolean =>
    !!call.plan && !call.plan.endsAtReturn && canWatch(result) && follow(call, result);

  function follow(call: Call, result: object): boolean {
    // A constructor or a plain generator hands over the promise itself.
    if (call.flags & SiteFlag.construct || isPlainGenerator(call.flags)) return false;
    // Its rejection would be lost if it were switched off.
    call.plan!.mayRest = false;
    const state = asyncStateOf(call);
    state.machine = undefined;
    state.watched = watchPromise(result, (end, time) =>
      finish(call, end.rejected, end.value, time),
    );
    suspend(call);
    return state.watched;
  }

  function conclude(call: Call, threw: boolean, value: unknown, time?: number): void {
    const isPending =
      !threw && isObject(value) && (promises ? followsPromise : followsAdopted)(call, value);
    if (!isPending) finish(call, threw, value, time);
  }

  /** Where promises cannot be watched, the one that an async function returns can still be awaited. */
  function followsAdopted(call: Call, result: object): boolean {
    const isAsync = call.flags & CAN_SUSPEND && !(call.flags & SiteFlag.generator);
    if (!call.plan || call.ended || !isAsync) return false;
    if (isProxy(result) || !canAwait(result)) return false;
    const state = asyncStateOf(call);
    if (state.watched) return true;
    state.machine = undefined;
    state.watched = true;
    void whenSettled(result, (end) => attempt(() => finish(call, end.rejected, end.value)));
    suspend(call);
    return true;
  }

  /** For a machine whose own promise is out of sight, as where Babel wraps it. */
  function watchAwaited(call: Call, awaited: object): void {
    const state = asyncStateOf(call);
    const { lastStep } = state;
    watchPromise(awaited, ({ rejected, value }, time) => {
      if (rejected)
        append(idleChecks, () => state.lastStep === lastStep && finish(call, true, value, time));
    });
  }

  function watchPromise(promise: object, listener: Listener): boolean {
    return !!recorder.guarded(() => {
      const settled = promises!.peek(promise);
      if (settled) listener(settled, now());
      else watch!.add(promise, listener);
      return true;
    });
  }

  const lifecycle: Lifecycle = {
    stack,
    delegator: undefined,
    endSettled,
    onIdle,
    watchPromise,
    exit(call, result) {
      leave(call);
      if (!(call.flags & SiteFlag.lowered) || call.failed) {
        conclude(call, call.failed, call.failed ? call.error : result);
      } else if (!call.ended) {
        // A machine may end with no step, as when a rejection finds no `catch`; the promise tells.
        if (!followsPromise(call, result)) stepped = call;
        suspend(call);
      }
    },
    proceed(call, result, machine) {
      const step = { rejected: call.failed, value: call.failed ? call.error : result };
      leave(call);
      const ending = isObject(machine) ? endingOf(machine, step) : step;
      if (ending) conclude(call, ending.rejected, ending.value);
      else {
        const state = asyncStateOf(call);
        if (!state.watched) state.machine = machine as object;
        state.lastStep = now();
        if (state.suspended || call.failed) stepped = call;
        if (!state.watched && canWatch(result)) watchAwaited(call, result);
      }
    },
    step(call, step, value) {
      if (step === Step.result) asyncStateOf(call).result = value;
      else if (!step) resume(call);
      else {
        leave(call);
        suspend(call);
        if (step === Step.delegate) lifecycle.delegator = call;
      }
    },
  };
  return lifecycle;
}
