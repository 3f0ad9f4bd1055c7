import type { CallStack } from "./call-stack.js";
import type { Call, CallKeeper } from "./call.js";
import type { Host } from "./hosts/host.js";
import { isObject } from "./intrinsics.js";
import { createPromiseWatch } from "./promise-watch.js";
import { CAN_SUSPEND, SiteFlag, Step } from "./protocol.js";
import type { Recorder } from "./recorder.js";
import { endingOf, hasStopped } from "./state-machine.js";

/** Follows calls from their start on: as they suspend, resume and end. */
export interface Keeper extends CallKeeper {
  /** The call that has just suspended to iterate, and whose child the next generator is. */
  delegator: Call | undefined;

  /** Ends the calls whose end has come to light since the last event. */
  catchUp(isIdle?: boolean): void;
}

export function createKeeper(
  { now, promises }: Host,
  stack: CallStack,
  recorder: Recorder,
): Keeper {
  const { finish, setAside } = recorder;
  const watch = promises && createPromiseWatch(promises, now, recorder.wake);
  /** The lowered call that has just made a step, and may have ended by it. */
  let stepped: Call | undefined;

  /** Clears the stack above a call. What is left there could not exit, for want of stack. */
  function unwind(to: Call | undefined): void {
    while (stack.top && stack.top !== to) {
      const lost = stack.top;
      stack.pop();
      if (lost.flags & CAN_SUSPEND && !lost.failed) setAside(lost);
      else finish(lost, lost.failed || !!to?.failed, lost.failed ? lost.error : to?.error);
    }
  }

  function catchUp(isIdle?: boolean): void {
    if (stepped) {
      const call = stepped;
      stepped = undefined;
      // A step that threw is followed at once by its handler's, if it has one.
      if (call.failed || (!call.watched && call.machine && hasStopped(call.machine))) {
        finish(call, call.failed, call.error, call.end);
      }
    }
    if (watch?.due) watch.check();
    if (isIdle) {
      unwind(undefined);
      watch?.rest();
    }
  }

  function leave(call: Call): void {
    catchUp();
    keeper.delegator = undefined;
    if (!call.running) return;
    if (stack.top !== call) unwind(call);
    stack.pop();
  }

  /** If `result` is a promise that can be watched, ends the call when and as that settles. */
  function followsPromise(call: Call, result: unknown): boolean {
    return (
      typeof result === "object" &&
      !!result &&
      !!call.plan &&
      !!promises?.canPeek(result) &&
      follow(call, result)
    );
  }

  function follow(call: Call, result: object): boolean {
    // A constructor or a plain generator hands over the promise itself.
    if (call.flags & SiteFlag.construct || (call.flags & CAN_SUSPEND) === SiteFlag.generator)
      return false;
    return !!recorder.guarded(() => {
      const settled = promises!.peek(result);
      if (settled) finish(call, settled.rejected, settled.value);
      else {
        watch!.add(result, ({ rejected, value }, time) => finish(call, rejected, value, time));
        setAside(call);
      }
      call.machine = undefined;
      return (call.watched = true);
    });
  }

  function conclude(call: Call, threw: boolean, value: unknown): void {
    if (threw || !followsPromise(call, value)) finish(call, threw, value);
  }

  const keeper: Keeper = {
    delegator: undefined,
    catchUp,
    exit(call, result) {
      leave(call);
      if (!(call.flags & SiteFlag.lowered) || call.failed) {
        conclude(call, call.failed, call.failed ? call.error : result);
      } else if (call.outcome === "open") {
        // A machine may end with no step, as when a rejection finds no `catch`; the promise tells.
        if (!followsPromise(call, result)) stepped = call;
        setAside(call);
      }
    },
    proceed(call, result, machine) {
      const step = { rejected: call.failed, value: call.failed ? call.error : result };
      leave(call);
      const ending = isObject(machine) ? endingOf(machine, step) : step;
      if (ending) conclude(call, ending.rejected, ending.value);
      else {
        if (!call.watched) call.machine = machine as object;
        call.end = now();
        if (call.suspended || call.failed) stepped = call;
      }
    },
    step(call, step) {
      if (step) {
        leave(call);
        setAside(call);
        if (step === Step.delegate) keeper.delegator = call;
        return;
      }
      if (stepped === call) stepped = undefined;
      call.failed = false;
      catchUp();
      keeper.delegator = undefined;
      if (call.running) unwind(call);
      else stack.push(call);
    },
  };
  return keeper;
}
