import { LEVELS, type Snapshot, type SnapshotFields } from "../../trace/records.js";
import type { Call } from "../call.js";
import { append, each, hasOwn, some } from "../intrinsics.js";
import { includes, isObject, lastIndexOf, bag, slice, startsWith } from "../intrinsics.js";
import { SiteFlag } from "../protocol.js";
import type { LiveSite, SitePlan } from "../site-plan.js";
import type { Capture } from "./capture.js";
import { ownValue, type Classes } from "./classes.js";
import { isListed, type Secrets } from "./secrets.js";

const MAX_EXTRA_ARGUMENTS = 30;
const MAX_SEARCHED_CALLERS = 10;

export interface CallValues {
  /** Learns the secrets among the arguments, shown or not: they may turn up in an error. */
  learn(plan: SitePlan, values: unknown[]): void;
  takeArguments(call: Call, plan: SitePlan, values: unknown[], receiver: unknown): void;
  takeResult(plan: SitePlan, result: unknown): Snapshot | undefined;
  /** `top` is the top of the stack that the call has left. */
  takeThrown(call: Call, top: Call | undefined, error: unknown): Snapshot;
  levelOfThrow(site: LiveSite, error: unknown): number;
}

export function createCallValues(capture: Capture, secrets: Secrets, classes: Classes): CallValues {
  const isSecret = (plan: SitePlan, name: string): boolean =>
    secrets.isSecretName(name) || isListed(plan.mask, name);

  /** `getToken` gives a secret and `set password` takes one, whatever the value is called. */
  function handlesSecret(plan: SitePlan, verb: string): boolean {
    const { name } = plan.site;
    const member = slice(name, lastIndexOf(name, ".") + 1);
    return (startsWith(member, verb) || startsWith(name, verb + " ")) && isSecret(plan, member);
  }

  function secretsAmong(plan: SitePlan): number[] {
    const { params } = plan.site;
    const isSetter = params.length === 1 && handlesSecret(plan, "set");
    const found: number[] = [];
    each(params, (name, index) => (isSetter || isSecret(plan, name)) && append(found, index));
    return found;
  }

  const isMasked = (plan: SitePlan, values: unknown[], at: number): boolean =>
    includes(plan.secretParams!, at) ||
    (typeof values[at] === "string" &&
      !includes(plan.secretParams!, at - 1) &&
      capture.followsSecretName(values, at, plan));

  function search(call: Call): void {
    const { plan, unread } = call;
    each(unread, (value, at) =>
      isMasked(plan!, unread!, at) ? capture.conceal(value) : capture.take(value, plan!),
    );
    call.unread = undefined;
  }

  function takeAll(call: Call, plan: SitePlan, values: unknown[], receiver: unknown): void {
    const { params, flags, options } = plan.site;
    const args = (call.args = bag<SnapshotFields>());
    const types = (call.types = plan.types ? bag<SnapshotFields>() : undefined);

    function add(name: string, value: unknown, masked?: boolean): void {
      if (name[0] !== "[" && (value === undefined || (value === null && !plan.nulls))) return;
      if (
        (plan.show && !includes(plan.show, name)) ||
        (options.hide && includes(options.hide, name))
      )
        return;
      args[name] = masked ? capture.conceal(value) : capture.take(value, plan);
      if (types) types[name] = classes.typeOf(value);
    }

    const hasRest = flags & SiteFlag.arguments && values.length;
    const named = hasRest ? values.length - 1 : values.length;
    for (let at = 0; at < named; at++) {
      add(
        (at < params.length && params[at]) || "[" + at + "]",
        values[at],
        isMasked(plan, values, at),
      );
    }
    const all = hasRest && values[named];
    const count = isObject(all) ? ownValue(all, "length") : 0;
    for (
      let at = named;
      typeof count === "number" && at < count && at < MAX_EXTRA_ARGUMENTS;
      at++
    ) {
      add(
        "[" + at + "]",
        ownValue(all as object, at),
        capture.followsSecretName(all as object, at, plan),
      );
    }
    if (plan.receiver && isObject(receiver) && !(flags & SiteFlag.construct)) {
      call.receiver = capture.take(receiver, plan, "", plan.fields);
    }
  }

  return {
    learn(plan, values) {
      plan.secretParams ??= secretsAmong(plan);
      each(plan.secretParams, (index) => index < values.length && capture.conceal(values[index]));
    },
    takeThrown(call, top, error) {
      search(call);
      for (let frame = top, room = MAX_SEARCHED_CALLERS; frame && room--; frame = frame.below)
        search(frame);
      return capture.takeThrown(error, call.plan!);
    },
    levelOfThrow({ options: { throws } }, error) {
      let level: number = LEVELS.error;
      if (throws)
        some(
          classes.namesOf(error),
          (name) => hasOwn(throws, name) && (level = LEVELS[throws[name]!]),
        );
      return level;
    },
    takeArguments(call, plan, values, receiver) {
      const known = secrets.count;
      call.unread = undefined;
      takeAll(call, plan, values, receiver);
      // A secret inside a later argument may be in an earlier one too.
      if (secrets.count !== known) takeAll(call, plan, values, receiver);
    },
    takeResult(plan, result) {
      const { options, flags } = plan.site;

      const masked =
        typeof result === "string" &&
        (plan.secretResult ??= handlesSecret(plan, "get")) &&
        capture.conceal(result);
      if (!plan.values || options.result === false) return undefined;
      return (
        masked ||
        capture.take(result, plan, "", flags & SiteFlag.construct ? plan.fields : undefined)
      );
    },
  };
}
