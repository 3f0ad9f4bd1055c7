/**
 * Follows a test's paths through the program's own values, so that it sees what a trace would cut
 * or leave out. As with a snapshot, no code of the program runs, and a secret reads as its mask.
 */
import { THROWN, type Path } from "../../trace/conditions/condition.js";
import { readSnapshot, type Reading } from "../../trace/conditions/read-snapshot.js";
import { describe, dictionary, getPrototypeOf, hasOwn, includes } from "../../trace/intrinsics.js";
import { each, isArray, isObject, some } from "../../trace/intrinsics.js";
import { UNDEFINED } from "../../trace/records.js";
import type { CallValues } from "../calls/call-values.js";
import type { SitePlan } from "../calls/site-plan.js";
import { secrecyOfParams, secrecyOfResult } from "../secrets/function-names.js";
import { isSecretText } from "../secrets/looks.js";
import type { Secrecy } from "../secrets/names.js";
import type { Secrets } from "../secrets/secrets.js";
import type { Capture } from "../values/capture.js";
import type { Classes } from "../values/classes.js";
import type { CaptureRules } from "../values/copier.js";

export interface ValueAccess {
  readonly capture: Capture;
  readonly classes: Classes;
  readonly secrets: Secrets;
  readonly values: CallValues;
}

export interface ValueReader {
  /** Reads a path into `this` or a parameter. One that the function lacks is not known. */
  input(path: Path, args: unknown[], receiver: unknown): Reading;
  /** Reads a path into the result or the error. */
  output(path: Path, value: unknown): Reading;
}

/** `~` searches this much. */
const LIMITS = { characters: 10_000, entries: 200, budget: 1000 };

export function createValueReader(
  { capture, classes, secrets }: ValueAccess,
  plan: SitePlan,
): ValueReader {
  const { site, mask, views } = plan;
  const { masking } = capture;
  const rules = dictionary<CaptureRules>({ mask, views, nulls: true, useToString: false }, LIMITS);
  const secrecyOf = (name: string): Secrecy => secrets.secrecyOf(name, mask);
  const paramSecrecy = secrecyOfParams(site, site.params, secrecyOf, secrets.withDefaults);
  const resultSecrecy = secrecyOfResult(site, secrecyOf);

  /** What a class's view leaves out or masks must not be found by a test either. */
  function isWithheld(owner: object, key: string): boolean {
    return some(views && classes.namesOf(owner), (name) => {
      const view = views![name];
      const names = (list?: string[]): boolean => !!list && includes(list, key);
      return view && (view.mask?.length || names(view.hide) || (view.show && !names(view.show)));
    });
  }

  function inherits(owner: object, key: string): boolean {
    for (let base = getPrototypeOf(owner); base; base = getPrototypeOf(base))
      if (classes.isProxy(base) || hasOwn(base, key)) return true;
    return false;
  }

  function follow(value: unknown, keys: readonly string[], at = 0): Reading {
    if (at === keys.length || !isObject(value))
      return readSnapshot(capture.take(value, rules), keys, at);
    const key = keys[at]!;
    const isOpaque = classes.isProxy(value) || isWithheld(value, key);
    const found = isOpaque ? undefined : describe(value, key);
    if (found && hasOwn(found, "value")) {
      const isSecret = isArray(value)
        ? key !== "length" && masking.hidesItem(value, +key, mask)
        : masking.hidesField(value, key, found.value, mask);
      return isSecret ? undefined : follow(found.value, keys, at + 1);
    }
    // A snapshot knows a map's size, reactive state and some of the platform's getters.
    const copy = capture.take(value, rules);
    const reading = readSnapshot(copy, [key]);
    if (reading !== undefined && reading !== UNDEFINED) return readSnapshot(reading, keys, at + 1);
    if (classes.isProxy(value)) return reading;
    return isOpaque || found || inherits(value, key) ? undefined : UNDEFINED;
  }

  return {
    input({ root, keys }, args, receiver) {
      if (root === "this") return isObject(receiver) ? follow(receiver, keys) : undefined;
      let at = -1;
      each(site.params, (name, index) => name === root && (at = index));
      if (at < 0 || (site.options.hide && includes(site.options.hide, root))) return undefined;
      const value = at < args.length ? args[at] : undefined;
      if (value === undefined) return UNDEFINED;
      const isSecret =
        masking.isSecret(paramSecrecy[at]!, root, value) ||
        (typeof value === "string" && masking.hidesArgument(args, at, mask));
      return isSecret ? undefined : follow(value, keys);
    },
    output({ root, keys }, value) {
      const isSecret = typeof value === "string" && isSecretText(resultSecrecy, value);
      const isHidden = isSecret || site.options.result === false;
      return isHidden && root !== THROWN ? undefined : follow(value, keys);
    },
  };
}
