import type { LiveSettings } from "../../options/settings.js";
import { dictionary, some } from "../../trace/intrinsics.js";
import type { SnapshotFields } from "../../trace/records.js";
import type { Host } from "../hosts/host.js";
import { CAN_SUSPEND, SiteFlag, type Token } from "../protocol.js";
import { createRequests } from "../requests/requests.js";
import type { Secrets } from "../secrets/secrets.js";
import { openTransport, TRANSPORT_SETTINGS } from "../transport.js";
import { createCapture, type Capture } from "../values/capture.js";
import { createClasses, type Classes } from "../values/classes.js";
import { createFrameNames, type FrameNames } from "../values/frame-names.js";
import { createRecord, depthUnder, type LiveRecord } from "./call-record.js";
import { createCallStack } from "./call-stack.js";
import { createCallValues } from "./call-values.js";
import { Call } from "./call.js";
import {
  isAnyFlowOpen,
  ROOT_CONTEXT,
  UNSAMPLED_CONTEXT,
  UNTRACED_CONTEXT,
  withFlows,
} from "./context.js";
import { watchEndings } from "./endings.js";
import { createLifecycle } from "./lifecycle.js";
import { createLightCalls } from "./light-calls.js";
import { createMuting, type Muting } from "./muting.js";
import { createRecorder, type Recorder } from "./recorder.js";
import { mustBeFollowed, plainRules, type SitePlan } from "./site-plan.js";

const RANDOM_RANGE = 2147483647;
const NO_ARGUMENTS: unknown[] = [];

/** Decides which calls of one thread are in the trace, for every woven file in it. */
export interface Tracer {
  readonly capture: Capture;
  readonly classes: Classes;
  readonly frameNames: FrameNames;
  readonly recorder: Recorder;
  readonly muting: Muting;
  configure(settings: LiveSettings): void;
  enter(plan: SitePlan, values: unknown[] | undefined, receiver: unknown): Token | undefined;
  /** Whether a call that starts now would tell a request's end, and so is needed even if not traced. */
  isHandler(values: unknown[] | undefined): boolean;
  /** For a call that is not traced but can suspend: its callees must still find their parent. */
  enterSilently(flags: number): Call | undefined;
  recordMutedThrow(plan: SitePlan, error: unknown, given: unknown[] | undefined): void;
  step(call: Call, step: number | undefined, value: unknown): void;
  /** Whether something that happens now, at a site that `needs` these flows, may be shown. */
  isListening(needs: readonly string[] | undefined): boolean;
  inFlow(flows: readonly string[]): boolean;
  /** Learns the secrets that the running calls and their callers hold, before text is written. */
  learnSecrets(): void;
  /** Runs `work` as a request of the kind `job`. */
  runJob<Result>(name: string, work: () => Result): Result;
  /** Ends the trace, and begins another. */
  restart(): void;
}

export function createTracer(
  host: Host,
  secrets: Secrets,
  warn: (message: string) => void,
  afterEnd: () => void,
): Tracer {
  const { now } = host;
  const classes = createClasses(host);
  const frameNames = createFrameNames();
  const capture = createCapture(secrets, classes, frameNames);
  const values = createCallValues(capture, secrets, classes);
  const stack = createCallStack(host);
  const recorder = createRecorder(host, stack, values, endSettled, () => requests.writeOpen());
  const lifecycle = createLifecycle(host, stack, recorder);
  const muting = createMuting(host, recorder);
  const guardTransport = watchEndings(host, recorder, afterEnd);
  /** The caller of whatever the runtime's own work reaches. */
  const ownWork = new Call(lifecycle, undefined, 0);
  ownWork.context = UNTRACED_CONTEXT;

  let settings: LiveSettings | undefined;
  let maxDepth = 0;
  let sample = 1;
  let lastId = 0;
  // Not `Math.random`: a program that seeds it would get other numbers.
  let random = (((host.origin * 1000) % (RANDOM_RANGE - 1)) | 0) + 1;

  const nextId = (): number => ++lastId;
  const hasRoomUnder = (parent: LiveRecord | undefined): boolean => depthUnder(parent) < maxDepth;
  const requests = createRequests({
    host,
    stack,
    recorder,
    lifecycle,
    secrets,
    classes,
    isSampled,
    beginAside,
    nextId,
    takeError: (error) => capture.takeThrown(error, plainRules(settings!)),
    onBusy: muting.setBusy,
  });

  const enterLight = createLightCalls(host, {
    stack,
    lifecycle,
    recorder,
    values,
    secrets,
    nextId,
    admits: ({ request }) => requests.admits(request),
    hasRoomUnder,
  });

  function endSettled(isIdle?: boolean): void {
    lifecycle.endSettled();
    if (!isIdle) return;
    lifecycle.onIdle();
    requests.check();
    values.letGo();
  }

  const callFromHere = (flags = 0): Call =>
    new Call(lifecycle, stack.caller(), flags, stack.request());

  const admits = (
    { context, parent, request }: Call,
    needs: readonly string[] | undefined,
  ): boolean =>
    !context.untraced &&
    requests.admits(request) &&
    hasRoomUnder(parent) &&
    (!needs || isAnyFlowOpen(context, needs));

  function callerFor(flags: number): Call | undefined {
    const { delegator } = lifecycle;
    lifecycle.delegator = undefined;
    return (flags & SiteFlag.generator && delegator) || stack.caller();
  }

  function isSampled(): boolean {
    if (sample === 1) return true;
    random = (random * 48271) % RANDOM_RANGE;
    return random < sample * RANDOM_RANGE;
  }

  /** Gives a call its record. From then on, at least a throw from it is reported. */
  function track(call: Call, plan: SitePlan, args?: unknown[], receiver?: unknown): LiveRecord {
    const record = createRecord(++lastId, call.parent, call.request, plan, now());
    record.secretsKnown = secrets.count;
    call.plan = plan;
    call.record = record;
    call.unread = { plan, values: args, self: receiver, outer: call.unread, cut: undefined };
    return record;
  }

  const isShown = ({ request }: Call, plan: SitePlan, time: number): boolean =>
    plan.level >= plan.threshold && !(plan.muteAfter && muting.hides(plan, time, request));

  /** A function that is given secrets stays on: they must be known if it or a callee throws. */
  function rest(call: Call, plan: SitePlan): void {
    if (mustBeFollowed(plan)) return;
    const unread = call.unread!;
    const { outer } = unread;
    const { sightings } = secrets;
    // What its callers hold is theirs to tell.
    unread.outer = undefined;
    values.search(call);
    unread.outer = outer;
    if (secrets.sightings === sightings) plan.muted = true;
    else plan.mayRest = false;
  }

  function beginAside(plan: SitePlan, describe: () => SnapshotFields): Call | undefined {
    const call = callFromHere(plan.site.flags);
    if (!call.request || !plan.selected || !admits(call, undefined)) return undefined;
    call.request.watcher?.onStart(call);
    const record = track(call, plan);
    values.search(stack.caller());
    record.args = describe();
    recorder.transport!.condition?.enter(record, plan, NO_ARGUMENTS, undefined);
    if (isShown(call, plan, record.start)) recorder.start(call);
    recorder.suspend(call);
    return call;
  }

  function begin(given: SitePlan, args: unknown[], receiver: unknown): Call {
    lifecycle.endSettled();
    const { flags } = given.site;
    const caller = callerFor(flags);
    const request = stack.top ? stack.request() : requests.ownerOf(args);
    const { condition } = recorder.transport!;
    const plan = condition ? condition.planFor(given, request) : given;
    const call = new Call(lifecycle, caller, flags, request);
    // A request is sampled as a whole, whatever became of the call tree that it began in.
    if (request && call.context === UNSAMPLED_CONTEXT) call.context = ROOT_CONTEXT;
    else if (!caller && !request && !isSampled()) call.context = UNSAMPLED_CONTEXT;
    // A generator may be dropped unfinished, and must not hold its request open.
    if (!(flags & SiteFlag.generator) || flags & SiteFlag.lowered) request?.watcher?.onStart(call);
    if (plan.selected && admits(call, plan.needs)) {
      values.learn(plan, args);
      const record = track(call, plan, args, receiver);
      condition?.enter(record, plan, args, receiver);
      if (isShown(call, plan, record.start)) {
        // Taking values and printing take long enough to be kept out of the call's own time.
        if (plan.values) {
          const depth = condition?.isTested(plan) ? "deep" : undefined;
          values.takeArguments(record, call.unread!, depth);
          if (!record.listedArgs) record.start = now();
        }
        recorder.start(call);
        if (plan.humanReadable) record.start = now();
      } else if (plan.mayRest && muting.turnsHot(plan, record.start)) rest(call, plan);
    }
    if (plan.opens) call.context = withFlows(call.context, plan.opens);
    return stack.push(call);
  }

  function enterSilently(flags: number): Call | undefined {
    const caller = recorder.busy ? ownWork : callerFor(flags);
    const request = stack.request();
    return (caller || request) && stack.push(new Call(lifecycle, caller, flags, request));
  }

  function restart(): void {
    if (recorder.transport) recorder.end();
    recorder.guarded(() => {
      recorder.transport?.destination?.close();
      recorder.transport = openTransport(
        host,
        settings!,
        secrets,
        (action) => stack.scheduleUnder(ownWork, action),
        warn,
        { capture, classes, values },
      );
      guardTransport();
    });
  }

  return {
    capture,
    classes,
    frameNames,
    recorder,
    muting,
    configure(next) {
      const before = settings;
      settings = dictionary(next);
      muting.reset();
      maxDepth = next.depth || 1e9;
      sample = next.sample ?? 1;
      stack.link(!!next.link);
      if (!before || some(TRANSPORT_SETTINGS, (name) => next[name] !== before[name])) restart();
      requests.configure(settings);
    },
    enter(plan, args = NO_ARGUMENTS, receiver) {
      // A sink's async function must still be known as the sink's when it resumes.
      if (recorder.busy)
        return plan.site.flags & CAN_SUSPEND ? enterSilently(plan.site.flags) : undefined;
      let call: Token | undefined;
      recorder.busy = true;
      try {
        if (plan.isLight) call = enterLight(plan, args, receiver);
        call ??= begin(plan, args, receiver);
      } catch {
        recorder.dropped++;
      }
      recorder.busy = false;
      return call;
    },
    isHandler: (args = NO_ARGUMENTS) =>
      !stack.top && !recorder.busy && !!recorder.guarded(() => requests.ownerOf(args)?.watcher),
    enterSilently,
    recordMutedThrow(plan, error, given) {
      const call = callFromHere();
      if (recorder.busy || !admits(call, plan.needs)) return;
      const record = track(call, plan, given);
      record.muted = true;
      recorder.finish(call, true, error, record.start);
    },
    step: lifecycle.step,
    isListening: (needs) => !recorder.busy && admits(callFromHere(), needs),
    inFlow: (flows) => isAnyFlowOpen(stack.caller()?.context ?? ROOT_CONTEXT, flows),
    learnSecrets: () => values.search(stack.caller()),
    runJob: requests.runJob,
    restart,
  };
}
