import type { Snapshot, SnapshotFields } from "../../trace/records.js";
import type { Call } from "../call.js";
import { includes, isObject, lastIndexOf, put, slice, startsWith } from "../intrinsics.js";
import { SiteFlag } from "../protocol.js";
import type { SitePlan } from "../site-plan.js";
import type { Capture } from "./capture.js";
import { ownValue } from "./classes.js";
import { isListed, type Secrets } from "./secrets.js";

const MAX_EXTRA_ARGUMENTS = 30;

export interface CallValues {
  /** Learns the secrets among the arguments, shown or not: they may turn up in an error. */
  learn(plan: SitePlan, values: unknown[]): void;
  takeArguments(call: Call, plan: SitePlan, values: unknown[], receiver: unknown): void;
  takeResult(plan: SitePlan, result: unknown): Snapshot | undefined;
}

export function createCallValues(capture: Capture, secrets: Secrets): CallValues {
  const isSecret = (plan: SitePlan, name: string): boolean =>
    secrets.isSecretName(name) || isListed(plan.mask, name);

  /** `getToken` gives a secret and `set password` takes one, whatever the value is called. */
  function handlesSecret(plan: SitePlan, verb: string): boolean {
    const { name } = plan.site;
    const member = slice(name, lastIndexOf(name, ".") + 1);
    return (startsWith(member, verb) || startsWith(name, verb + " ")) && isSecret(plan, member);
  }

  function secretsAmong(plan: SitePlan): boolean[] {
    const { params } = plan.site;
    const found: boolean[] = [];
    for (let at = 0; at < params.length; at++) {
      put(
        found,
        at,
        isSecret(plan, params[at]!) || (params.length < 2 && handlesSecret(plan, "set")),
      );
    }
    return found;
  }

  function takeAll(call: Call, plan: SitePlan, values: unknown[], receiver: unknown): void {
    const { params, flags, options } = plan.site;
    const args: SnapshotFields = (call.args = {});
    const types = (call.types = plan.types ? {} : undefined);

    function add(name: string, value: unknown, isMasked?: boolean): void {
      if (value === undefined || (value === null && !plan.nulls)) return;
      if (
        (plan.show && !includes(plan.show, name)) ||
        (options.hide && includes(options.hide, name))
      )
        return;
      put(args, name, isMasked ? capture.conceal(value) : capture.take(value, plan));
      if (types) put(types, name, capture.typeOf(value));
    }

    const hasRest = flags & SiteFlag.arguments && values.length;
    const named = hasRest ? values.length - 1 : values.length;
    for (let at = 0; at < named; at++) {
      const isNamed = at < params.length;
      add((isNamed && params[at]) || "" + at, values[at], isNamed && plan.secretParams![at]);
    }
    const all = hasRest && values[named];
    const count = isObject(all) ? ownValue(all, "length") : 0;
    for (
      let at = named;
      typeof count === "number" && at < count && at < MAX_EXTRA_ARGUMENTS;
      at++
    ) {
      add("" + at, ownValue(all as object, at));
    }
    if (plan.fields && isObject(receiver) && !(flags & SiteFlag.construct)) {
      call.receiver = capture.take(receiver, plan, "", plan.fields);
    }
  }

  return {
    learn(plan, values) {
      const secret = (plan.secretParams ??= secretsAmong(plan));
      for (let at = 0; at < secret.length && at < values.length; at++) {
        if (secret[at]) capture.conceal(values[at]);
      }
    },
    takeArguments(call, plan, values, receiver) {
      const known = secrets.count;
      takeAll(call, plan, values, receiver);
      // A secret inside a later argument may be in an earlier one too.
      if (secrets.count !== known) takeAll(call, plan, values, receiver);
    },
    takeResult(plan, result) {
      const { options, flags } = plan.site;
      if (result === undefined) return undefined;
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
