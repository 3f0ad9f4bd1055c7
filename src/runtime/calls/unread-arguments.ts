import type { SitePlan } from "./site-plan.js";

/**
 * What a call was given but its record does not show. A note or a throw may repeat a secret from
 * there, so it is searched then. Each links to its callers', who may be suspended or not shown.
 */
export interface UnreadArguments {
  plan: SitePlan;
  /** Absent once they are all read, or the call has ended. */
  values: unknown[] | undefined;
  /** Its `this`. */
  self: unknown;
  outer: UnreadArguments | undefined;
  /** For a call that the value budget cut: whether its objects have been searched again since. */
  cut: "unsearched" | "searched" | undefined;
}

/** The first of a chain that is still unread. */
export function firstUnread(chain: UnreadArguments | undefined): UnreadArguments | undefined {
  while (chain !== undefined && chain.values === undefined) chain = chain.outer;
  return chain;
}

/** Lets go of the values, and of callers that are done: an async loop must not keep all its turns. */
export function release(unread: UnreadArguments): void {
  unread.values = undefined;
  unread.self = undefined;
  unread.outer = firstUnread(unread.outer);
}
