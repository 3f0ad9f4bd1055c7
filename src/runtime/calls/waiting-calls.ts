import { append, each } from "../../trace/intrinsics.js";
import type { Call } from "./call.js";
import { holdWeakly } from "./weak-value.js";

const MIN_CAPACITY = 64;
/** A program that is never idle may abandon calls without end, so this many are loosened anyway. */
const MAX_WAITING = 1000;

/** The calls that have left the stack since the program was last idle, and may never end. */
export interface WaitingCalls {
  add(call: Call): void;
  /**
   * Has those that still wait let go of their arguments and `this`. Not sooner: a `WeakRef` keeps
   * its target until the program is idle, so an async loop would pile them up.
   */
  loosen(): void;
}

export function createWaitingCalls(): WaitingCalls {
  let calls: Call[] = [];
  let capacity = MIN_CAPACITY;

  const waiting: WaitingCalls = {
    add(call) {
      append(calls, call);
      if (calls.length < capacity) return;
      const all = calls;
      calls = [];
      each(all, (one) => one.ended || append(calls, one));
      capacity = 2 * calls.length + MIN_CAPACITY;
      if (calls.length > MAX_WAITING) waiting.loosen();
    },
    loosen() {
      each(calls, ({ ended, unread }) => {
        if (ended || !unread) return;
        const values: unknown[] = [];
        each(unread.values, (value) => append(values, holdWeakly(value)));
        unread.values &&= values;
        unread.self = holdWeakly(unread.self);
      });
      calls = [];
      capacity = MIN_CAPACITY;
    },
  };
  return waiting;
}
