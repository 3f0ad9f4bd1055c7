import { counted, grouped } from "../../trace/formats/render.js";
import { matchesGlob } from "../../trace/function-pattern.js";
import { append, each, indexOf, slice, some } from "../../trace/intrinsics.js";
import { hasFailed, LEVELS, type Snapshot } from "../../trace/records.js";
import type { Recorder } from "../calls/recorder.js";
import type { Host } from "../hosts/host.js";
import { createRateLimit } from "../rate-limit.js";
import type { Secrets } from "../secrets/secrets.js";
import type { LiveRequest, RequestLog } from "./live-request.js";
import { parseTraceparent } from "./traceparent.js";

const MAX_NAME = 500;
/** People are shown one request in so many milliseconds, with so many saved up. */
const SHOW_INTERVAL = 50;
const SHOW_BURST = 200;
/** Those left out are counted in one line for so many milliseconds. */
const COUNT_INTERVAL = 1000;
/** Open requests are looked at so often, for an end that came with no word. */
const CHECK_INTERVAL = 50;
/** Where no timer runs, they are looked at once so many more have begun. */
const CHECK_COUNT = 1000;
/** Requests that never end must not fill memory. */
const MAX_OPEN = 20_000;

/** What the settings in force mean for requests. */
export interface RequestPlan {
  readonly patterns: readonly string[] | undefined;
  readonly threshold: number;
  /** A query is a value, like any argument. */
  readonly showsQuery: boolean;
  /** Under load, some requests are only counted. */
  readonly mayThin: boolean;
}

export interface LogServices {
  readonly host: Host;
  readonly recorder: Recorder;
  readonly secrets: Secrets;
  plan(): RequestPlan;
  nextId(): number;
  isSampled(): boolean;
  takeError(error: unknown): Snapshot;
  /** The first request is open, or the last one has ended. */
  onBusy(isBusy: boolean): void;
}

export interface OpenRequests extends RequestLog {
  /** It is open, and no other has been since it began. */
  isAlone(request: LiveRequest): boolean;
  /** None is open, and none has begun since it did. */
  isLatest(request: LiveRequest): boolean;
  /** Ends those that are over. */
  check(): void;
  /** The trace is ending: writes those that are open as such. They go on in the next one. */
  writeOpen(): void;
  /** Nothing will tell their ends any more. */
  giveUp(): void;
}

/** Names requests, decides which are traced, and sees that each is ended. */
export function createRequestLog(services: LogServices): OpenRequests {
  const { host, recorder, secrets, plan } = services;
  const { now, timer } = host;
  const mayShow = createRateLimit(SHOW_INTERVAL, SHOW_BURST);
  /** Ended ones stay here until the next `check`. */
  let listed: LiveRequest[] = [];
  let openCount = 0;
  let alone: LiveRequest | undefined;
  let latestId = 0;
  let isTimerSet = false;
  const leftOut = { count: 0, failed: 0, since: 0 };

  function reportLeftOut(): void {
    const { count, failed } = leftOut;
    if (!count) return;
    leftOut.count = leftOut.failed = 0;
    const failures = failed ? "; " + grouped(failed) + " failed" : "";
    const message = counted(count, "request") + " not shown under load" + failures;
    recorder.noteAside("muted", failed ? LEVELS.warn : LEVELS.info, message);
  }

  /** A handler may have shown a part of the path to be a secret. */
  function remask(request: LiveRequest): void {
    if (request.secretsKnown === secrets.count) return;
    request.secretsKnown = secrets.count;
    request.name = secrets.rescrub(request.name);
    request.query &&= secrets.rescrub(request.query);
  }

  function check(): void {
    const all = listed;
    listed = [];
    each(all, (request) => {
      request.check?.();
      if (openCount > MAX_OPEN) log.end(request, "open");
      if (!request.isOpen) return;
      remask(request);
      append(listed, request);
    });
    if (now() - leftOut.since >= COUNT_INTERVAL) reportLeftOut();
  }

  function checkSoon(): void {
    if (isTimerSet || !timer) return;
    isTimerSet = true;
    timer(() => {
      isTimerSet = false;
      // The flush that this asks for calls `check`, and shows the requests that are slow.
      recorder.scheduleFlush();
      if (openCount || leftOut.count) checkSoon();
    }, CHECK_INTERVAL);
  }

  function create(kind: LiveRequest["kind"], given: string, traceparent: unknown): LiveRequest {
    const text = secrets.scrub(given, MAX_NAME);
    const mark = kind === "http" ? indexOf(text, "?") : -1;
    const parent = parseTraceparent(traceparent);
    const start = now();
    return {
      id: services.nextId(),
      kind,
      name: mark < 0 ? text : slice(text, 0, mark),
      query: mark < 0 ? undefined : slice(text, mark + 1),
      traceId: parent?.traceId,
      parentSpanId: parent?.parentSpanId,
      start,
      end: start,
      outcome: "open",
      status: undefined,
      route: undefined,
      error: undefined,
      formatState: undefined,
      isOpen: true,
      isTraced: false,
      isThinned: false,
      servesOthers: false,
      announcedTo: undefined,
      secretsKnown: secrets.count,
      claim: undefined,
      counts: undefined,
      budgeted: undefined,
      watcher: undefined,
      check: undefined,
    };
  }

  function isChosen({ name, query }: LiveRequest): boolean {
    const { patterns } = plan();
    const matches = (glob: string): boolean =>
      matchesGlob(glob, name) || (!!query && matchesGlob(glob, name + "?" + query));
    return (!patterns || some(patterns, matches)) && services.isSampled();
  }

  function write(request: LiveRequest, error?: unknown): void {
    const level = hasFailed(request) ? LEVELS.error : LEVELS.info;
    if (!request.announcedTo && level < plan().threshold) return;
    if (request.outcome === "threw") request.error = services.takeError(error);
    request.route &&= secrets.scrub(request.route, MAX_NAME);
    remask(request);
    recorder.endRequest(request);
  }

  const log: OpenRequests = {
    guarded: recorder.guarded,
    now,
    isAlone: (request) => request === alone,
    isLatest: ({ id }) => !openCount && id === latestId,
    begin(kind, name, traceparent) {
      const { mayThin, showsQuery, threshold } = plan();
      if (listed.length > 2 * openCount + CHECK_COUNT) check();
      const request = create(kind, name, traceparent);
      const isWanted = isChosen(request);
      if (!showsQuery) request.query = undefined;
      request.isThinned = isWanted && mayThin && !mayShow(request.start);
      request.isTraced = isWanted && !request.isThinned;
      append(listed, request);
      latestId = request.id;
      alone = openCount++ ? undefined : request;
      if (alone) services.onBusy(true);
      if (request.isTraced && threshold <= LEVELS.info) recorder.startRequest(request);
      checkSoon();
      return request;
    },
    end(request, outcome, error, time) {
      if (!request.isOpen) return;
      request.isOpen = false;
      request.check = request.watcher = alone = undefined;
      request.outcome = outcome;
      request.end = time ?? now();
      if (!--openCount) services.onBusy(false);
      if (request.isTraced) write(request, error);
      else if (request.isThinned) {
        if (!leftOut.count++) leftOut.since = now();
        if (hasFailed(request)) leftOut.failed++;
      }
    },
    check,
    writeOpen() {
      check();
      reportLeftOut();
      each(listed, (request) => {
        request.end = now();
        if (request.announcedTo === recorder.transport) write(request);
      });
    },
    giveUp() {
      check();
      each(listed, (request) => log.end(request, "open"));
      reportLeftOut();
    },
  };
  return log;
}
