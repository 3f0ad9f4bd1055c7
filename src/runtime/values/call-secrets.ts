/** The secrets in a call's arguments and result, and in what its record does not show. */
import { append, each, includes } from "../../trace/intrinsics.js";
import type { Call } from "../calls/call.js";
import type { SitePlan } from "../calls/site-plan.js";
import type { UnreadArguments } from "../calls/unread-arguments.js";
import { heldValue } from "../calls/weak-value.js";
import { secrecyOfParams, secrecyOfResult, type SiteSecrecy } from "../secrets/function-names.js";
import { isSecretText } from "../secrets/looks.js";
import { Secrecy } from "../secrets/names.js";
import type { Secrets } from "../secrets/secrets.js";
import type { Capture } from "./capture.js";
import type { Cutter } from "./cutter.js";

/** Each frame leads to all its callers. Those under it matter only where a generator was resumed. */
const MAX_SEARCHED_FRAMES = 100;

export interface CallSecrets {
  isMasked(plan: SitePlan, values: unknown[], at: number): boolean;
  /** Learns the secrets among the arguments, shown or not: they may turn up in an error. */
  learn(plan: SitePlan, values: unknown[]): void;
  /** Learns a result if it is a secret, and tells whether it is. */
  learnResult(plan: SitePlan, result: unknown): boolean;
  /** Learns the secrets in what `top`, the calls under it and their callers have left unread. */
  search(top: Call | undefined): void;
  searchWithCallers(unread: UnreadArguments | undefined): void;
  /** The same, up to the first call that was cut, which has seen to its own callers. */
  searchHidden(unread: UnreadArguments | undefined): void;
  /** Searches again what was cut lately, and from this call and its callers. */
  searchCut(unread: UnreadArguments | undefined): void;
}

export function heldValues({ values }: UnreadArguments): unknown[] {
  const held: unknown[] = [];
  each(values, (value) => append(held, heldValue(value)));
  return held;
}

export function createCallSecrets(capture: Capture, cutter: Cutter, secrets: Secrets): CallSecrets {
  const { masking } = capture;

  function findSecrecy({ site, mask }: SitePlan): SiteSecrecy {
    const secrecyOf = (name: string): Secrecy => secrets.secrecyOf(name, mask);
    return {
      params: secrecyOfParams(site, site.params, secrecyOf, secrets.withDefaults),
      result: secrecyOfResult(site, secrecyOf),
    };
  }

  const secrecyAt = (plan: SitePlan): SiteSecrecy => (plan.secrecy ??= findSecrecy(plan));

  /** The parameters that are worth watching even while the function's calls are not shown. */
  function likelySecrets(plan: SitePlan): number[] {
    const found: number[] = [];
    each(secrecyAt(plan).params, (secrecy, at) => secrecy >= Secrecy.likely && append(found, at));
    return found;
  }

  function isSecretParam(plan: SitePlan, values: unknown[], at: number): boolean {
    const { params } = secrecyAt(plan);
    const isCandidate = at < params.length && at < values.length && !!params[at];
    return isCandidate && masking.isSecret(params[at]!, plan.site.params[at]!, values[at]);
  }

  /** In `signIn("password1", "ada")`, the first is a secret and not the name of one. */
  const isMasked = (plan: SitePlan, values: unknown[], at: number): boolean =>
    isSecretParam(plan, values, at) ||
    (at > 0 &&
      typeof values[at] === "string" &&
      typeof values[at - 1] === "string" &&
      masking.hidesArgument(values, at, plan.mask) &&
      !includes(plan.secretParams!, at - 1));

  /** The arguments of a call that was cut are kept, in case it throws. */
  function searchOneCut(unread: UnreadArguments): void {
    unread.cut = "searched";
    each(unread.values, (value) => cutter.searchAgain(heldValue(value), unread.plan));
  }

  function searchOne(unread: UnreadArguments): void {
    const { plan } = unread;
    const receiver = heldValue(unread.self);
    if (unread.cut === "unsearched") searchOneCut(unread);
    else if (!unread.cut) {
      const values = heldValues(unread);
      each(values, (value, at) =>
        isMasked(plan, values, at) ? capture.redact(value) : capture.learn(value, plan),
      );
      unread.values = undefined;
    }
    if (receiver) capture.learn(receiver, plan);
    unread.self = undefined;
  }

  /** The links on the way are moved to where it stops, so no call is searched twice. */
  function searchWithCallers(unread: UnreadArguments | undefined, stop?: UnreadArguments): void {
    while (unread && unread !== stop) {
      if (unread.values || unread.self) searchOne(unread);
      const outer: UnreadArguments | undefined = unread.outer;
      unread.outer = stop;
      unread = outer;
    }
  }

  return {
    isMasked,
    learn(plan, values) {
      const params = (plan.secretParams ??= likelySecrets(plan));
      for (let index = 0; index < params.length; index++)
        if (isSecretParam(plan, values, params[index]!)) capture.redact(values[params[index]!]);
    },
    learnResult(plan, result) {
      if (typeof result !== "string") return false;
      const secrecy = secrecyAt(plan).result;
      plan.secretResult = secrecy >= Secrecy.likely;
      if (!isSecretText(secrecy, result)) return false;
      secrets.learn(result);
      return true;
    },
    search(top) {
      cutter.searchRecent();
      for (let frame = top, room = MAX_SEARCHED_FRAMES; frame && room--; frame = frame.below)
        searchWithCallers(frame.unread);
    },
    searchWithCallers,
    searchHidden(unread) {
      let stop = unread;
      while (stop && !stop.cut) stop = stop.outer;
      searchWithCallers(unread, stop);
    },
    searchCut(unread) {
      cutter.searchRecent();
      for (; unread && unread.cut !== "searched"; unread = unread.outer)
        if (unread.cut) searchOneCut(unread);
    },
  };
}
