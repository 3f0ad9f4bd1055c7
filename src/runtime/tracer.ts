import { LEVELS, type NoteRecord, type Site, type SnapshotFields } from "../trace/records.js";
import { Call, type CallKeeper } from "./call.js";
import { createCallValues } from "./capture/call-values.js";
import { createCapture, type Capture } from "./capture/capture.js";
import { createClasses } from "./capture/classes.js";
import type { Secrets } from "./capture/secrets.js";
import type { FormatEntry } from "./formats/registry.js";
import { grouped } from "./formats/render.js";
import type { AsyncStore, Host } from "./hosts/host.js";
import { append, attempt, contains, dictionary, each, hasOwn, isObject } from "./intrinsics.js";
import { keys, some } from "./intrinsics.js";
import { openOutlet, OUTLET_SETTINGS, type Outlet } from "./outlet.js";
import { createPromiseWatch } from "./promise-watch.js";
import { SiteFlag, Step } from "./protocol.js";
import type { LiveSettings } from "./settings.js";
import type { SitePlan } from "./site-plan.js";
import { endingOf, hasStopped } from "./state-machine.js";

export const CAN_SUSPEND = SiteFlag.async | SiteFlag.generator | SiteFlag.lowered;

/** A function is hot if it reaches `muteAfter` calls within this many milliseconds. */
const HOT_WINDOW = 10_000;
/** A program that is never idle has its output written this often. */
const BUSY_FLUSH = 100;
/** Calls that never end, such as abandoned generators, must not fill memory. */
const MAX_SUSPENDED = 50_000;
/** Beyond this depth, callers that have ended are forgotten: an async loop has no end of them. */
const MAX_ENDED_CALLERS = 32;

/** Follows the calls of one thread, for every woven file in it. */
export interface Tracer {
  readonly capture: Capture;
  configure(settings: LiveSettings): FormatEntry;
  enter(plan: SitePlan, values: unknown[] | undefined, receiver: unknown): Call | undefined;
  carry(flags: number): Call | undefined;
  miss(plan: SitePlan, error: unknown): void;
  step(call: Call, step: number | undefined): void;
  /** Whether a note may be written here. */
  isListening(): boolean;
  note(
    type: NoteRecord["type"],
    level: number,
    message: string,
    site?: Site,
    fields?: SnapshotFields,
  ): void;
  current(): Call | undefined;
  inFlow(flows: readonly string[]): boolean;
  classNames(value: unknown): readonly string[];
  /** Runs the tracer's own work: woven code that it reaches is not traced, and nothing is thrown. */
  guarded<T>(action: () => T): T | undefined;
  flush(): void;
  end(): void;
}

export function createTracer(
  host: Host,
  secrets: Secrets,
  warn: (message: string) => void,
): Tracer {
  const { now, isProxy, promises } = host;
  const classes = createClasses(isProxy);
  const capture = createCapture(secrets, classes, isProxy);
  const values = createCallValues(capture, secrets);
  const watch = promises && createPromiseWatch(promises, now, wake);
  const keeper: CallKeeper = { exit, proceed };
  const darkness = new Call(keeper, undefined, 0);
  darkness.dark = true;

  let settings = dictionary<LiveSettings>();
  let outlet: Outlet;
  let maxDepth = 0;
  let sample = 1;
  let store: AsyncStore<Call> | undefined;
  let linking = false;
  /** What the store held when the stack was last empty. */
  let scheduler: Call | undefined;
  let top: Call | undefined;
  /** The call that has just suspended to iterate, and whose child the next generator is. */
  let delegator: Call | undefined;
  /** The lowered call that has just made a step, and may have ended by it. */
  let stepped: Call | undefined;
  let suspended = dictionary<Record<string, Call>>();
  let suspendedCount = 0;
  let lastId = 0;
  let dropped = 0;
  let busy = false;
  let isAwake = false;
  let isOver = false;
  let flushDue = 0;
  // Not `Math.random`: a program that seeds it would get other numbers.
  let random = ((((host.origin + now()) * 1000) % 2147483646) | 0) + 1;

  const context = (): Call | undefined => top ?? store?.getStore();
  const isOpen = (flows: readonly string[], within: Call | undefined): boolean =>
    some(flows, (flow) => within && contains(within.flows, "\n" + flow + "\n"));
  const classNames = (value: unknown): readonly string[] =>
    isObject(value) && !isProxy(value) ? classes.namesOf(value) : [];

  function guarded<T>(action: () => T): T | undefined {
    const wasBusy = busy;
    busy = true;
    try {
      return action();
    } catch {
      return undefined;
    } finally {
      busy = wasBusy;
    }
  }

  function push(call: Call): Call {
    if (linking) {
      if (!top) scheduler = store!.getStore();
      store!.enterWith(call);
    }
    call.below = top;
    call.running = true;
    return (top = call);
  }

  function pop(): void {
    const call = top!;
    top = call.below;
    call.below = undefined;
    call.running = false;
    if (linking) store!.enterWith(top ?? scheduler);
  }

  /** Clears the stack above a call. What is left there could not exit, for want of stack. */
  function unwind(to: Call | undefined): void {
    while (top && top !== to) {
      const lost = top;
      pop();
      if (lost.flags & CAN_SUSPEND && !lost.failed) setAside(lost);
      else finish(lost, lost.failed, lost.error);
    }
  }

  function leave(call: Call): void {
    delegator = undefined;
    if (!call.running) return;
    if (top !== call) unwind(call);
    pop();
  }

  function setAside(call: Call): void {
    if (call.suspended || call.outcome !== "open") return;
    call.suspended = true;
    if (call.shown && suspendedCount++ < MAX_SUSPENDED) suspended[call.id] = call;
  }

  /** Ends the calls whose end has come to light since the last event. */
  function catchUp(): void {
    const call = stepped;
    stepped = undefined;
    if (call?.machine && hasStopped(call.machine)) finish(call, call.failed, call.error, call.end);
    if (watch?.due) watch.check();
  }

  function wake(): void {
    if (isAwake) return;
    host.later(() => {
      isAwake = false;
      guarded(() => unwind(undefined));
      flush();
    });
    isAwake = true;
  }

  function flush(): void {
    guarded(() => {
      catchUp();
      watch?.rest();
      reportDropped("the stack overflowed");
      outlet.format.flush();
      outlet.channel?.flush();
    });
  }

  function reportDropped(cause: string): void {
    const count = dropped;
    dropped = 0;
    if (count)
      note("dropped", LEVELS.warn, grouped(count) + " calls are missing: " + cause, undefined, {
        count,
      });
  }

  function note(
    type: NoteRecord["type"],
    level: number,
    message: string,
    site?: Site,
    fields?: SnapshotFields,
  ): void {
    outlet.format.note({ type, level, message, site, fields, parent: current(), time: now() });
    if (isOver) flush();
    else wake();
  }

  function current(): Call | undefined {
    const call = context();
    return call?.shown ? call : call?.parent;
  }

  function isHot(plan: SitePlan, time: number): boolean {
    if (!plan.calls++ || time - plan.countingSince > HOT_WINDOW) {
      plan.countingSince = time;
      plan.calls = 1;
    }
    if (plan.calls <= plan.muteAfter) return false;
    const message = " is muted after " + grouped(plan.muteAfter) + " calls; its throws still show";
    note("muted", plan.level, plan.site.name + message, plan.site);
    return (plan.muted = true);
  }

  function follow(call: Call, plan: SitePlan): void {
    const { site } = plan;
    call.plan = plan;
    call.site = site;
    call.caller = site.options.caller;
    call.style = plan.style;
    call.level = plan.level;
    call.id = ++lastId;
    call.start = now();
  }

  function enter(plan: SitePlan, args: unknown[] | undefined, receiver: unknown): Call | undefined {
    if (busy) return undefined;
    busy = true;
    try {
      if (stepped || watch?.due) catchUp();
      const { flags, options } = plan.site;
      const within = (flags & SiteFlag.generator && delegator) || context();
      const call = new Call(keeper, within, flags);
      delegator = undefined;
      if (!within && sample < 1)
        call.dark = (random = (random * 48271) % 2147483647) / 2147483647 >= sample;
      if (options.opens) {
        each(options.opens, (flow) => isOpen([flow], call) || (call.flows += flow + "\n"));
      }
      if (plan.selected && args) values.learn(plan, args);
      if (
        plan.selected &&
        !call.dark &&
        call.depth < maxDepth &&
        (!options.needs || isOpen(options.needs, within))
      ) {
        follow(call, plan);
        if (
          plan.level >= plan.threshold &&
          !plan.muted &&
          !(plan.muteAfter && isHot(plan, call.start))
        ) {
          if (plan.values) {
            values.takeArguments(call, plan, args ?? [], receiver);
            // The time that taking them took is not the function's.
            call.start = now();
          }
          outlet.format.start(call);
          call.shown = true;
          if (!isAwake) wake();
        }
      }
      return push(call);
    } catch {
      dropped++;
      return undefined;
    } finally {
      busy = false;
    }
  }

  function levelOfThrow({ site }: SitePlan, error: unknown): number {
    const { throws } = site.options;
    let level: number = LEVELS.error;
    if (throws)
      some(classNames(error), (name) => hasOwn(throws, name) && (level = LEVELS[throws[name]!]));
    return level;
  }

  /** Writes a call's end. A call that was not shown is shown now, if it threw. */
  function finish(call: Call, threw: boolean, value: unknown, time?: number): void {
    const { plan, parent } = call;
    if (call.outcome !== "open") return;
    call.outcome = threw ? "threw" : "returned";
    call.error = call.machine = undefined;
    if (!plan || !(call.shown || threw)) return;
    const wasBusy = busy;
    busy = true;
    try {
      call.end = time ?? now();
      if (call.suspended && call.shown) {
        suspendedCount--;
        delete suspended[call.id];
      }
      if (threw) call.level = levelOfThrow(plan, value);
      if (!call.shown) {
        if (call.level < plan.threshold) return;
        outlet.format.start(call);
      }
      call.value = threw ? capture.takeThrown(value, plan) : values.takeResult(plan, value);
      outlet.format.end(call);
      if (threw && parent?.outcome !== "open" && !top?.plan) outlet.escape();
      if (parent && call.depth > MAX_ENDED_CALLERS && parent.outcome !== "open")
        parent.parent = undefined;
      // A worker can be stopped at any time with no notice, and after `exit` no timer runs.
      if (!top && (isOver || host.thread)) flush();
      else if (call.end > flushDue) {
        flushDue = call.end + BUSY_FLUSH;
        outlet.channel?.flush();
      }
      if (!isAwake) wake();
    } catch {
      dropped++;
    } finally {
      busy = wasBusy;
    }
  }

  /** Ends a call with its result; if that is a promise, when and as the promise settles. */
  function settle(call: Call, result: unknown): void {
    if (!followPromise(call, result)) finish(call, false, result);
  }

  function followPromise(call: Call, result: unknown): boolean {
    if (typeof result !== "object" || !result || !call.plan || !promises?.canPeek(result))
      return false;
    // A generator or constructor hands over the promise itself; an async generator's is awaited.
    if (call.flags & SiteFlag.construct || (call.flags & CAN_SUSPEND) === SiteFlag.generator)
      return false;
    return !!guarded(() => {
      const settled = promises.peek(result);
      if (settled) finish(call, settled.rejected, settled.value);
      else {
        watch!.add(result, ({ rejected, value }, time) => finish(call, rejected, value, time));
        setAside(call);
      }
      return true;
    });
  }

  function exit(call: Call, result: unknown): void {
    if (stepped || watch?.due) catchUp();
    leave(call);
    if (!(call.flags & SiteFlag.lowered)) {
      if (call.failed) finish(call, true, call.error);
      else settle(call, result);
    } else if (call.failed && !call.machine) finish(call, true, call.error);
    else if (call.outcome === "open") {
      // Its machine may end with no step, as when a rejection finds no `catch`; the promise tells.
      if (followPromise(call, result)) call.flags |= SiteFlag.async | WATCHED;
      setAside(call);
    }
  }

  function proceed(call: Call, result: unknown, machine: unknown): void {
    const step = { rejected: call.failed, value: call.failed ? call.error : result };
    if (stepped || watch?.due) catchUp();
    leave(call);
    const ending = isObject(machine) ? endingOf(machine, step) : step;
    if (ending?.rejected) finish(call, true, ending.value);
    else if (ending) settle(call, ending.value);
    else if (!(call.flags & WATCHED)) {
      call.machine = machine as object;
      call.end = now();
      if (call.suspended) stepped = call;
    }
  }

  function end(): void {
    flush();
    guarded(() => {
      const open: Call[] = [];
      for (let call = top; call; call = call.below) if (call.shown) setAside(call);
      const ids = keys(suspended);
      dropped = suspendedCount - ids.length;
      each(ids, (id) => {
        const call = suspended[id]!;
        // Where nothing can tell the end of a machine, its last step stands for it.
        if (call.machine && !call.running && !(call.flags & WATCHED))
          finish(call, call.failed, call.error, call.end);
        else append(open, call);
      });
      reportDropped("too many were open at once");
      outlet.format.close(open, now());
      outlet.channel?.flush();
      each(open, (call) => (call.shown = false));
      suspended = dictionary();
      suspendedCount = 0;
    });
  }

  function untraced(action: () => void): void {
    store ??= host.createStore();
    if (store) store.run(darkness, action);
    else action();
  }

  function reopen(): void {
    if (outlet) {
      end();
      outlet.channel?.close();
    }
    guarded(() => (outlet = openOutlet(host, settings, untraced, warn)));
  }

  attempt(() =>
    host.watch(
      () => {
        end();
        isOver = true;
      },
      flush,
      () => {
        flush();
        guarded(() => outlet.escape());
      },
    ),
  );

  return {
    capture,
    configure(next) {
      const isMoved = !outlet || some(OUTLET_SETTINGS, (name) => next[name] !== settings[name]);
      settings = next;
      maxDepth = next.depth || 1 / 0;
      sample = next.sample ?? 1;
      if (next.link) store ??= host.createStore();
      linking = !!(next.link && store);
      if (isMoved) reopen();
      return outlet.entry;
    },
    enter,
    carry(flags) {
      const within = !busy && (delegator ?? context());
      delegator = undefined;
      return within ? push(new Call(keeper, within, flags)) : undefined;
    },
    miss(plan, error) {
      const call = new Call(keeper, context(), 0);
      const { needs } = plan.site.options;
      if (busy || call.dark || call.depth >= maxDepth || (needs && !isOpen(needs, call))) return;
      follow(call, plan);
      call.muted = true;
      finish(call, true, error, call.start);
    },
    step(call, step) {
      if (stepped || watch?.due) catchUp();
      if (step) {
        leave(call);
        setAside(call);
        if (step === Step.delegate) delegator = call;
      } else {
        delegator = undefined;
        // A step of a machine that threw has been caught, if there is another.
        call.failed = false;
        if (call.running) unwind(call);
        else push(call);
      }
    },
    isListening: () => !busy && !context()?.dark,
    note,
    current,
    inFlow: (flows) => isOpen(flows, context()),
    classNames,
    guarded,
    flush,
    end: reopen,
  };
}

/** Beside a lowered call's `SiteFlag`s: the promise that it returned is watched. */
const WATCHED = 256;
