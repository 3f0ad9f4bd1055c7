/**
 * Where every call is shown, most only start and return, and need few of a `Call`'s fields and
 * tests. These are kept above the top of the stack, as one object each. As soon as anything else
 * happens, such as a throw, a note or an `await`, they are promoted: each gets a `Call` on the stack.
 */
import { append } from "../../trace/intrinsics.js";
import type { Host } from "../hosts/host.js";
import type { Token } from "../protocol.js";
import type { Secrets } from "../secrets/secrets.js";
import type { LiveRecord } from "./call-record.js";
import type { CallStack } from "./call-stack.js";
import type { CallValues } from "./call-values.js";
import { Call } from "./call.js";
import type { Lifecycle } from "./lifecycle.js";
import type { Recorder } from "./recorder.js";
import type { SitePlan } from "./site-plan.js";
import { firstUnread, release, type UnreadArguments } from "./unread-arguments.js";

/** Woven code's token, the call's record and its unread arguments in one. It cannot suspend. */
interface LightCall extends Pick<Token, "fail" | "abort" | "exit">, LiveRecord, UnreadArguments {
  failed: boolean;
  error: unknown;
  /** What stands for it on the stack, once it is promoted. */
  call: Call | undefined;
}

export interface LightServices {
  readonly stack: CallStack;
  readonly lifecycle: Lifecycle;
  readonly recorder: Recorder;
  readonly values: CallValues;
  readonly secrets: Secrets;
  nextId(): number;
  /** Whether the callees of a call that is shown are in the trace, if they are not too deep. */
  admits(caller: Call): boolean;
  hasRoomUnder(parent: LiveRecord): boolean;
}

/** Gives nothing if the call needs a `Call`. Its plan `isLight`, and the recorder is marked busy. */
export type EnterLight = (plan: SitePlan, args: unknown[], receiver: unknown) => Token | undefined;

export function createLightCalls(
  { now, promises }: Host,
  { stack, lifecycle, recorder, values, secrets, nextId, admits, hasRoomUnder }: LightServices,
): EnterLight {
  let innermost: LightCall | undefined;

  function promoteOne(light: LightCall): void {
    const below = stack.top!;
    const call = new Call(lifecycle, below, light.plan.site.flags, below.request);
    call.plan = light.plan;
    call.record = call.unread = light;
    call.shown = call.running = true;
    call.failed = light.failed;
    call.error = light.error;
    call.below = below;
    stack.top = light.call = call;
    light.error = undefined;
  }

  /** If the stack overflows on the way, the next time goes on from there. */
  stack.promote = () => {
    if (!innermost) return;
    const waiting: LightCall[] = [];
    for (let light = innermost; light !== stack.top!.record; light = light.parent as LightCall)
      append(waiting, light);
    for (let at = waiting.length; at--;) promoteOne(waiting[at]!);
    innermost = undefined;
  };

  function end(light: LightCall, result: unknown): void {
    lifecycle.endSettled();
    const isPromise = typeof result === "object" && result !== null && promises?.canPeek(result);
    if (innermost !== light || light.failed || light.call !== undefined || isPromise === true) {
      stack.promote();
      const call = light.call!;
      // As a record it may live on, and would keep all its callers through this.
      light.call = undefined;
      return call.exit(result);
    }
    recorder.busy = true;
    innermost = light.parent === stack.top!.record ? undefined : (light.parent as LightCall);
    light.outcome = "returned";
    try {
      light.end = now();
      if (result !== undefined) light.value = values.takeResult(light, result);
      recorder.transport!.format.end(light);
      recorder.deliver(light.end);
    } catch {
      recorder.dropped++;
    }
    recorder.busy = false;
    release(light);
  }

  function fail(this: LightCall, error: unknown): void {
    const target = this.call ?? this;
    target.failed = true;
    target.error = error;
  }

  function abort(this: LightCall, error: unknown): void {
    // Not by `fail`: the stack may have no room for it.
    const target = this.call ?? this;
    target.failed = true;
    target.error = error;
    try {
      end(this, undefined);
    } catch {
      // The stack has overflowed. A caller's exit ends this call.
    }
  }

  function exit(this: LightCall, result?: unknown): void {
    try {
      end(this, result);
    } catch {
      // As in `abort`.
    }
  }

  /** The top's record, if light calls may run above it. Whatever changes that promotes them. */
  function base(): LiveRecord | undefined {
    const { top } = stack;
    if (!top?.shown || stack.isLinking || top.request?.watcher || !admits(top)) return undefined;
    lifecycle.delegator = undefined;
    return top.record;
  }

  return (plan, args, receiver) => {
    lifecycle.endSettled();
    const parent = innermost ?? base();
    if (parent === undefined || !hasRoomUnder(parent)) return undefined;
    if (stack.request() !== parent.request) return undefined;
    // Not by `createRecord` or a class: the engine fills one literal in place, with no call.
    // prettier-ignore
    const light: LightCall = {
      exit, fail, abort, failed: false, error: undefined, call: undefined,
      plan, values: args, self: receiver, outer: firstUnread(innermost ?? stack.top!.unread), cut: undefined,
      id: nextId(), parent, request: parent.request, depth: parent.depth + 1, site: plan.site,
      level: plan.level, start: parent.start, end: parent.start, outcome: "open", suspended: false,
      muted: false, caller: undefined, style: plan.style, args: undefined, listedArgs: undefined,
      types: undefined, receiver: undefined, value: undefined, formatState: undefined,
      secretsKnown: secrets.count,
    };
    if (plan.secretParams?.length !== 0) values.learn(plan, args);
    if (plan.values) values.takeArguments(light, light);
    light.start = light.end = now();
    recorder.transport!.format.start(light);
    return (innermost = light) as unknown as Token;
  };
}
