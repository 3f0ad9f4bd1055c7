import type { LiveSettings, Settings } from "../options/settings.js";
import { lowestThreshold, OFF } from "../options/thresholds.js";
import { renderSnapshot } from "../trace/formats/render.js";
import { attempt, dictionary, setPrototypeOf, sparseList } from "../trace/intrinsics.js";
import { LEVELS, MASKED, type Snapshot } from "../trace/records.js";
import { detached } from "../trace/strings.js";
import type { Call } from "./calls/call.js";
import { mustBeFollowed, planSite, type LiveSite, type SitePlan } from "./calls/site-plan.js";
import type { Tracer } from "./calls/tracer.js";
import { fieldView, unproxied } from "./field-access.js";
import {
  CAN_SUSPEND,
  SiteFlag,
  type FileHandle,
  type FileTable,
  type TracerAccess,
} from "./protocol.js";
import { FIRST_WOVEN_SITE } from "./requests/outgoing.js";
import type { Secrets } from "./secrets/secrets.js";
import { readSiteTable } from "./site-table.js";
import { callerFrame } from "./values/error-stack.js";

const MAX_NOTE = 10_000;
const NOTHING = dictionary();

/** What the woven files of one realm share. */
export interface Session {
  /** Absent until something is switched on: till then the host is left alone. */
  tracer: Tracer | undefined;
  siteCount: number;
  readonly secrets: Secrets;
  start(): Tracer;
  /** The settings for a file that was woven with these defaults. */
  settingsFor(builtIn: Settings | undefined): LiveSettings;
}

export interface WovenFile {
  readonly handle: FileHandle;
  /** Sets every switch afresh, after a change of settings. Tells whether any is on. */
  reset(): boolean;
  hasMatch(pattern: string): boolean;
}

/** Links one woven file to the session. */
export function linkFile(session: Session, table: FileTable): WovenFile {
  const { settings: builtIn } = dictionary<FileTable>(table);
  const { size, site, optionsOf, hasMatch } = readSiteTable(
    table,
    () => FIRST_WOVEN_SITE + session.siteCount++,
  );
  /** The rows that the aspects' runtime has asked for. It enters these itself, not a woven function. */
  const joinRows = dictionary<Record<number, boolean>>();
  let plans: (SitePlan | undefined)[];
  let settings: LiveSettings;
  let lowest = OFF;

  const planOf = (index: number): SitePlan =>
    (plans[index] ??= planSite(
      site(index),
      settings,
      session.start().recorder.transport?.entry ?? dictionary(),
    ));

  const guarded = <T>(action: () => T): T | undefined =>
    attempt(() => session.start().recorder.guarded(action));

  function scrub(text: string, names?: string[]): string {
    session.tracer?.recorder.guarded(session.tracer.learnSecrets);
    return detached(session.secrets.scrub(text, MAX_NOTE, names));
  }

  function snapshot(index: number, value: unknown, name?: string): Snapshot {
    session.tracer!.learnSecrets();
    return session.tracer!.capture.take(value, planOf(index), name);
  }

  const tracer: TracerAccess = {
    site(index) {
      joinRows[index] = true;
      return site(index);
    },
    wants: (index, level) =>
      LEVELS[level] >= lowest &&
      !!attempt(() => {
        const { selected, threshold, needs } = planOf(index);
        return selected && LEVELS[level] >= threshold && session.tracer!.isListening(needs);
      }),
    note(index, type, level, message, fields) {
      if (!tracer.wants(index, level)) return;
      guarded(() =>
        session.tracer!.recorder.note(
          type,
          LEVELS[level],
          scrub(message, planOf(index).mask),
          site(index),
          fields,
        ),
      );
    },
    snapshot: (index, value, name) =>
      value === null ? null : (guarded(() => snapshot(index, value, name)) ?? MASKED),
    showsValues: () => settings.values !== false,
    render: (snapshot) => renderSnapshot(snapshot, settings.style),
    scrub: (text) => scrub(text),
    current: () => session.tracer?.recorder.current(),
    inFlow: (flows) => !!session.tracer?.inFlow(flows),
    classNames: (value) => guarded(() => session.tracer!.classes.namesOf(value)) ?? [],
    unproxied: (value) => guarded(() => unproxied(value, session.tracer!.classes)),
    fieldView: (index, classes, key) => guarded(() => fieldView(planOf(index), classes, key)),
    redact: (value) => void guarded(() => session.tracer!.capture.redact(value)),
  };

  /** Has stacks show the woven function that is calling `method` under the site's name. */
  function nameCaller(method: (...args: never[]) => unknown, { name }: LiveSite): void {
    guarded(() => {
      const frame = callerFrame(method);
      if (frame) session.tracer!.frameNames.learn(frame, name);
    });
  }

  function enterFirst(index: number): SitePlan {
    const plan = planOf(index);
    if (!joinRows[index]) nameCaller(handle.enter, plan.site);
    return plan;
  }

  function nameBody(site: LiveSite): void {
    if (site.isBodyNamed) return;
    site.isBodyNamed = true;
    nameCaller(handle.step, site);
  }

  // Each method catches what only an overflow of the stack can throw.
  const handle: FileHandle = {
    tracer,
    enter(index, values, receiver) {
      try {
        const plan = plans[index] ?? enterFirst(index);
        const { flags } = plan.site;
        if (plan.selected || plan.opens || session.tracer!.isHandler(values)) {
          const call = session.tracer!.enter(plan, values, receiver);
          if (plan.muted && !mustBeFollowed(plan))
            session.tracer!.muting.switchOff(plan, handle, index);
          return call;
        }
        if (flags & CAN_SUSPEND) return session.tracer!.enterSilently(flags);
        handle[index] = 0;
      } catch {
        // No token.
      }
      return undefined;
    },
    carry() {
      try {
        return session.tracer?.enterSilently(CAN_SUSPEND);
      } catch {
        return undefined;
      }
    },
    given: undefined,
    miss(index, error) {
      const { given } = handle;
      handle.given = undefined;
      try {
        const plan = plans[index];
        if (!plan?.muted) return;
        if (plan.level < plan.threshold) handle[index] = 1;
        session.tracer!.recordMutedThrow(plan, error, given);
      } catch {
        // No record.
      }
    },
    step(token, value, step) {
      try {
        if (!token) return value;
        const call = token as Call;
        session.tracer!.step(call, step, value);
        if (call.flags & SiteFlag.lowered && call.plan) nameBody(call.plan.site);
      } catch {
        // The next exit repairs the stack.
      }
      return value;
    },
  };
  setPrototypeOf(handle, NOTHING);

  return {
    handle,
    hasMatch,
    reset() {
      settings = session.settingsFor(builtIn);
      plans = sparseList();
      lowest = lowestThreshold(settings.level);
      const isOn = lowest < OFF && attempt(session.start);
      let isAnyOn = !!isOn;
      for (let index = 0; index < size; index++) {
        const { opens } = optionsOf(index);
        // With gaps, the engine would turn the list into a hash table.
        plans[index] = undefined;
        handle[index] = isOn || opens ? 1 : 0;
        if (opens) isAnyOn = true;
      }
      return isAnyOn;
    },
  };
}
