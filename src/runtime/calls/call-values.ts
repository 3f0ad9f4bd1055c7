import {
  bag,
  dictionary,
  each,
  find,
  hasOwn,
  includes,
  isObject,
  keys,
} from "../../trace/intrinsics.js";
import { LEVELS, MASKED, type Snapshot } from "../../trace/records.js";
import { SiteFlag } from "../protocol.js";
import type { LiveRequest } from "../requests/live-request.js";
import type { Secrets } from "../secrets/secrets.js";
import { isWithinBudget } from "../values/budget.js";
import { createCallSecrets, heldValues, type CallSecrets } from "../values/call-secrets.js";
import type { Capture } from "../values/capture.js";
import { ownValue, type Classes } from "../values/classes.js";
import { createCutter, withCopyAtThrow } from "../values/cutter.js";
import { nameArguments } from "../values/listed-arguments.js";
import type { LiveRecord } from "./call-record.js";
import type { Call } from "./call.js";
import type { LiveSite, SitePlan } from "./site-plan.js";
import type { UnreadArguments } from "./unread-arguments.js";

const MAX_EXTRA_ARGUMENTS = 30;
const NO_ARGUMENTS: Snapshot[] = [];
const List = [].constructor as ArrayConstructor;

/** How much of a call's objects is taken. */
export type Depth = "deep" | "cut";

type Inputs = Pick<LiveRecord, "args" | "types">;

export interface CallValues extends Pick<CallSecrets, "learn" | "learnResult" | "search"> {
  /** A condition may ask for a `depth`. Otherwise the budget decides. */
  takeArguments(record: LiveRecord, unread: UnreadArguments, depth?: Depth): void;
  /** Gives nothing if it is not shown, but still learns a secret. */
  takeResult(unread: UnreadArguments, result: unknown): Snapshot | undefined;
  /** `top` is the top of the stack that the call has left. */
  takeThrown(call: Call, top: Call | undefined, error: unknown): Snapshot;
  levelOfThrow(site: LiveSite, error: unknown): number;
  /** The program is idle: lets go of the values that were kept to be searched. */
  letGo(): void;
}

export function createCallValues(capture: Capture, secrets: Secrets, classes: Classes): CallValues {
  const { masking, texts } = capture;
  const cutter = createCutter(capture, secrets, classes);
  const callSecrets = createCallSecrets(capture, cutter, secrets);
  const { isMasked, learnResult, searchCut } = callSecrets;

  function depthOf(plan: SitePlan, { request }: LiveRecord, asked: Depth | undefined): Depth {
    if (plan.cutting === "never") return "deep";
    if (asked || plan.cutting === "asked") return asked ?? "deep";
    return isWithinBudget(plan, request as LiveRequest | undefined) ? "deep" : "cut";
  }

  /** `items` is for the rest parameter of a call that is cut. */
  function take(
    value: unknown,
    plan: SitePlan,
    depth: Depth | "items",
    fields?: string[],
  ): Snapshot {
    if (depth === "deep") return capture.take(value, plan, "", fields);
    return depth === "cut" ? cutter.cut(value, plan) : cutter.cutItems(value, plan);
  }

  function add(
    into: Inputs,
    plan: SitePlan,
    depth: Depth | "items",
    name: string,
    value: unknown,
    masked: boolean,
  ): void {
    const { hide } = plan.site.options;
    if (value === null && !plan.nulls && name[0] !== "[") return;
    if ((plan.show && !includes(plan.show, name)) || (hide && includes(hide, name))) return;
    into.args![name] =
      masked && value !== undefined ? capture.redact(value) : take(value, plan, depth);
    if (into.types) into.types[name] = classes.typeOf(value);
  }

  function takeAll(into: Inputs, plan: SitePlan, depth: Depth, values: unknown[]): void {
    const { params, flags } = plan.site;
    into.args = bag();
    into.types = plan.types ? bag() : undefined;
    const hasMore = flags & SiteFlag.arguments && values.length;
    const named = hasMore ? values.length - 1 : values.length;
    const all = hasMore && values[named];
    const length = isObject(all) && ownValue(all, "length");
    const count = typeof length === "number" ? length : 0;
    // An argument that is undefined is left out only if none follows it.
    let given = named;
    while (count <= named && given > 0 && values[given - 1] === undefined) given--;
    for (let at = 0; at < named; at++) {
      const name = at < params.length && params[at];
      if (at >= given && name) continue;
      const isRest = depth === "cut" && flags & SiteFlag.rest && at === named - 1;
      const masked = isMasked(plan, values, at);
      add(into, plan, isRest ? "items" : depth, name || "[" + at + "]", values[at], masked);
    }
    for (let at = named; at < count && at < MAX_EXTRA_ARGUMENTS; at++) {
      const masked = masking.hidesArgument(all as object, at, plan.mask);
      add(into, plan, depth, "[" + at + "]", ownValue(all as object, at), masked);
    }
  }

  /** A quicker `takeAll` for a cut call, if each of its arguments is shown, and has a name. */
  function listAll(plan: SitePlan, values: unknown[]): Snapshot[] | undefined {
    let given = values.length;
    if (given > plan.mostListed) return undefined;
    while (given > 0 && values[given - 1] === undefined) given--;
    const listed = given ? new List<Snapshot>(given) : NO_ARGUMENTS;
    for (let at = 0; at < given; at++) {
      // An index that all arrays inherit may have a setter.
      if (at in NO_ARGUMENTS) return undefined;
      const value = values[at];
      const masked = value !== undefined && isMasked(plan, values, at);
      listed[at] = masked ? capture.redact(value) : cutter.cut(value, plan);
    }
    return listed;
  }

  function takeInputs(record: LiveRecord, unread: UnreadArguments, depth: Depth): void {
    const { plan, self: receiver } = unread;
    const values = unread.values!;
    const listed = depth === "cut" ? listAll(plan, values) : undefined;
    if (listed) record.listedArgs = listed;
    else takeAll(record, plan, depth, values);
    if (plan.receiver && isObject(receiver) && !(plan.site.flags & SiteFlag.construct))
      record.receiver = take(receiver, plan, depth, plan.fields);
  }

  /** Too late to be the call's arguments as they were given, so they stay cut. */
  function addCopiesAtThrow({ record, plan, unread }: Call): void {
    nameArguments(record!);
    const args = record!.args!;
    const late = dictionary<Inputs>();
    takeAll(late, plan!, "deep", heldValues(unread!));
    each(keys(args), (name) => (args[name] = withCopyAtThrow(args[name]!, late.args![name])));
  }

  return {
    learn: callSecrets.learn,
    search: callSecrets.search,
    learnResult,
    takeArguments(record, unread, asked) {
      const { plan } = unread;
      const depth = depthOf(plan, record, asked);
      // A caller whose values are not shown may have passed a secret on.
      callSecrets.searchHidden(unread.outer);
      const known = secrets.count;
      const { newTexts } = texts;
      if (depth === "cut") unread.cut = "unsearched";
      takeInputs(record, unread, depth);
      if (texts.newTexts !== newTexts) searchCut(unread);
      // A secret inside a later argument may be in an earlier one too.
      if (secrets.count !== known) takeInputs(record, unread, depth);
      record.secretsKnown = secrets.count;
      if (depth === "deep" && !plan.show && !plan.site.options.hide) unread.values = undefined;
    },
    takeResult(unread, result) {
      const { plan } = unread;
      const masked = learnResult(plan, result) && MASKED;
      if (!plan.values) return undefined;
      const { options, flags } = plan.site;
      if (options.result === false) return undefined;
      if (masked) return masked;
      const depth = unread.cut ? "cut" : "deep";
      const fields = flags & SiteFlag.construct ? plan.fields : undefined;
      const { newTexts } = texts;
      const snapshot = take(result, plan, depth, fields);
      if (texts.newTexts === newTexts) return snapshot;
      const known = secrets.count;
      searchCut(unread);
      return secrets.count === known ? snapshot : take(result, plan, depth, fields);
    },
    takeThrown(call, top, error) {
      callSecrets.search(top);
      callSecrets.searchWithCallers(call.unread);
      const thrown = capture.takeThrown(error, call.plan!);
      if (call.unread!.cut) addCopiesAtThrow(call);
      return thrown;
    },
    levelOfThrow({ options: { throws } }, error) {
      const name = throws && find(classes.namesOf(error), (name) => hasOwn(throws, name));
      return name ? LEVELS[throws[name]!] : LEVELS.error;
    },
    letGo() {
      cutter.searchRecent();
      texts.forget();
    },
  };
}
