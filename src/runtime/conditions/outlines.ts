/**
 * The values of a call that waits under load, and will most likely never be written. Text may be
 * shown only after a search for secrets, which is most of what values cost. So an outline has none.
 */
import {
  assign,
  bag,
  dictionary,
  each,
  hasOwn,
  includes,
  isObject,
  weakTable,
} from "../../trace/intrinsics.js";
import {
  MASKED,
  UNDEFINED,
  type CallRecord,
  type Snapshot,
  type SnapshotFields,
} from "../../trace/records.js";
import { truncationMark } from "../../trace/strings.js";
import type { LiveRecord } from "../calls/call-record.js";
import type { Call } from "../calls/call.js";
import type { SitePlan } from "../calls/site-plan.js";
import { heldValue } from "../calls/weak-value.js";
import { CAN_SUSPEND } from "../protocol.js";
import { MAX_PLAIN_NUMBER } from "../secrets/secrets.js";
import { heldValues } from "../values/call-secrets.js";
import type { ValueAccess } from "./read-values.js";

const LONG_NUMBER: Snapshot = { $type: "number", value: "…" };

export interface Outlines {
  /** The plan under which the tracer takes no values, and leaves them to these methods. */
  planFor(plan: SitePlan): SitePlan;
  /** These do nothing for a call of any other plan. */
  enter(record: LiveRecord, plan: SitePlan, args: unknown[]): void;
  exit(call: Call, value: unknown): void;
  /** Comes once the tracer has ended the call. */
  end(record: CallRecord): void;
}

interface OutlinePlan extends SitePlan {
  readonly full?: SitePlan;
}

export function createOutlines({ classes, values }: ValueAccess): Outlines {
  const plans = weakTable<OutlinePlan>();
  const byClass = dictionary<Record<string, Snapshot | undefined>>();
  let returned: CallRecord | undefined;
  let result: Snapshot | undefined;

  function outline(value: unknown): Snapshot {
    if (typeof value === "string") return value && truncationMark(value.length);
    if (typeof value === "number" && value - value !== 0)
      return { $type: "number", value: "" + value };
    if (typeof value === "number")
      return value <= MAX_PLAIN_NUMBER && value >= -MAX_PLAIN_NUMBER ? value : LONG_NUMBER;
    if (typeof value === "boolean" || value === null) return value;
    if (!isObject(value))
      return value === undefined ? UNDEFINED : { $type: typeof value, value: "…" };
    const name = typeof value === "function" ? "Function" : classes.typeOf(value);
    return (byClass[name] ??= name === "Object" ? { $more: true } : { $class: name, $more: true });
  }

  /** A call that threw is worth the cost, if the program still has its arguments. */
  function takeLate(call: Call, full: SitePlan): void {
    const { record, unread } = call;
    const held = unread!.values ? heldValues(unread!) : [];
    let isLost = false;
    each(
      full.site.params,
      (name, at) => (isLost ||= hasOwn(record!.args!, name) && held[at] === undefined),
    );
    if (isLost) return;
    call.plan = unread!.plan = full;
    unread!.values = held;
    unread!.self = heldValue(unread!.self);
    record!.args = undefined;
    values.takeArguments(record!, unread!, "cut");
  }

  return {
    planFor(full) {
      let plan = plans.get(full);
      if (plan) return plan;
      const endsAtReturn = !(full.site.flags & CAN_SUSPEND);
      plan = assign(bag(), full, { values: false, humanReadable: false, endsAtReturn, full });
      plans.set(full, plan);
      return plan;
    },
    enter(record, { full, site, show, secretParams }: OutlinePlan, args) {
      if (!full) return;
      const { hide } = site.options;
      const shown = (record.args = bag<SnapshotFields>());
      each(site.params, (name, at) => {
        if (!name || at >= args.length || args[at] === undefined) return;
        if ((show && !includes(show, name)) || (hide && includes(hide, name))) return;
        shown[name] =
          secretParams?.length && includes(secretParams, at) ? MASKED : outline(args[at]);
      });
    },
    exit(call, value) {
      const { full, site } = call.plan as OutlinePlan;
      if (!full) return;
      if (call.record!.outcome === "threw") return takeLate(call, full);
      returned = call.record;
      result = value === undefined || site.options.result === false ? undefined : outline(value);
    },
    end(record) {
      if (record === returned) record.value ??= result;
      returned = undefined;
    },
  };
}
