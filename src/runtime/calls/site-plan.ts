import type { LiveSettings } from "../../options/settings.js";
import { lowestThreshold, OFF, thresholdFor } from "../../options/thresholds.js";
import type { ClassView, FieldChoice } from "../../options/value-types.js";
import { matchesAnyFunction } from "../../trace/function-pattern.js";
import {
  append,
  contains,
  dictionary,
  each,
  includes,
  isArray,
  keys,
} from "../../trace/intrinsics.js";
import { LEVELS, type Level, type Site } from "../../trace/records.js";
import type { FormatEntry } from "../formats/registry.js";
import { CAN_SUSPEND, SiteFlag, type SiteOptions } from "../protocol.js";
import type { SiteSecrecy } from "../secrets/function-names.js";
import { normalizeAll } from "../secrets/secrets.js";
import { cuttingOf, type Budgeted, type Cutting } from "../values/budget.js";
import type { CaptureRules, View } from "../values/copier.js";

/** A row of a file's table, read once. */
export interface LiveSite extends Site {
  readonly id: number;
  readonly params: string[];
  readonly flags: number;
  readonly options: SiteOptions;
  readonly bases: string[] | undefined;
  /** For a lowered function: the callback that holds its body has its name for stacks. */
  isBodyNamed: boolean;
}

/** What the settings in force mean for one site. */
export interface SitePlan extends CaptureRules, Budgeted {
  readonly site: LiveSite;
  readonly level: number;
  readonly threshold: number;
  /** The patterns let it through, so at least its throws are in the trace. */
  readonly selected: boolean;
  readonly values: boolean;
  readonly cutting: Cutting;
  /** A cut call with up to so many arguments shows each under its parameter's name, and no more. */
  readonly mostListed: number;
  /** Its calls are all shown, and nothing else is asked of them. */
  readonly isLight: boolean;
  /** A promise that it returns is not followed, since to look into one is slow. */
  readonly endsAtReturn: boolean;
  readonly types: boolean | undefined;
  readonly style: LiveSettings["style"];
  readonly show: string[] | undefined;
  readonly fields: string[] | undefined;
  readonly receiver: boolean;
  readonly humanReadable: boolean;
  readonly caller: string | undefined;
  readonly opens: string[] | undefined;
  readonly needs: string[] | undefined;
  /** After so many calls in a short time it mutes itself; 0 is never. */
  readonly muteAfter: number;
  /** The same, once a great many functions have muted themselves. */
  readonly muteAfterInFlood: number;
  readonly mutesQuietly: boolean;
  /** It is below the level, so only its throws show. Once hot, it may be switched off till one does. */
  mayRest: boolean;
  /** The indexes of the parameters to mask. These three are found when first needed. */
  secretParams: number[] | undefined;
  secretResult: boolean | undefined;
  secrecy: SiteSecrecy | undefined;
  muted: boolean;
  awaitsSwitchOn: boolean;
  calls: number;
  countingSince: number;
}

/** How much of a value is taken, for a program to read and for a line. */
const WHOLE = { characters: 1000, entries: 30, budget: 200 };
const BRIEF = { characters: 120, entries: 8, budget: 24 };
const MUTE_AFTER = 50;
const MUTE_AFTER_IN_FLOOD = 10;

/** People can read only so much. But a filter must see the very calls that it waits for. */
export const mayLeaveOut = (settings: LiveSettings, format: FormatEntry | undefined): boolean =>
  !!format?.humanReadable && !settings.flight && !settings.slowerThan && !settings.when;

/** Even when muted: for its flows, for its secrets, or since a silent token would hide its throws. */
export const mustBeFollowed = (plan: SitePlan): unknown =>
  plan.opens ||
  plan.secretParams?.length ||
  plan.secretResult ||
  plan.site.flags & CAN_SUSPEND ||
  (plan.level < plan.threshold && !plan.mayRest);

function chosen(choice: FieldChoice | undefined, threshold: number): string[] | undefined {
  if (!choice || isArray(choice)) return choice;
  const names: string[] = [];
  each(keys(choice) as Level[], (level) => {
    if (threshold <= LEVELS[level]) each(choice[level], (name) => append(names, name));
  });
  return names;
}

function viewsOf(classes: Record<string, ClassView>, threshold: number): Record<string, View> {
  const views = dictionary<Record<string, View>>();
  each(keys(classes), (name) => {
    const { show, hide, mask, useToString } = dictionary<ClassView>(classes[name]);
    views[name] = { show: chosen(show, threshold), hide, mask: normalizeAll(mask), useToString };
  });
  return views;
}

/** How many parameters have a name before one has none; -1 if there are arguments beyond them. */
function namedParams({ params, flags }: LiveSite): number {
  if (flags & (SiteFlag.arguments | SiteFlag.rest)) return -1;
  let count = 0;
  while (count < params.length && params[count]) count++;
  return count;
}

/** For a value that belongs to no site, such as a request's error. */
export const plainRules = ({ classes, level }: LiveSettings): CaptureRules =>
  dictionary<CaptureRules>(
    { nulls: true, views: classes && viewsOf(classes, lowestThreshold(level)) },
    WHOLE,
  );

export function planSite(site: LiveSite, settings: LiveSettings, format: FormatEntry): SitePlan {
  const { options } = site;
  const { only, skip, classes } = settings;
  const { types = settings.types, style = settings.style } = options;
  const { nulls = settings.nulls, useToString = settings.useToString } = options;
  const threshold = thresholdFor(settings.level, site);
  const show = chosen(options.show, threshold);
  const fields = chosen(options.fields, threshold);
  const byThreshold =
    (show !== options.show && show?.length) || (fields !== options.fields && fields?.length);
  const level = LEVELS[options.level ?? "debug"];
  const muteAfter = settings.muteAfter ?? (options.brief ? 1 : undefined);
  // No more is taken than a line has room for.
  const isBrief = format.humanReadable && (style ?? "source") === "source";
  const { characters, entries, budget } = isBrief ? BRIEF : WHOLE;
  const selected =
    threshold < OFF &&
    (!only?.length || matchesAnyFunction(only, site)) &&
    !matchesAnyFunction(skip, site);
  const values =
    settings.values !== false &&
    !format.omitsValues &&
    !!(threshold === LEVELS.trace || options.level || byThreshold);
  const needsMore = site.flags & CAN_SUSPEND || options.opens || options.needs || options.caller;
  const showsAll = !mayLeaveOut(settings, format) && !settings.when;
  return {
    site,
    level,
    threshold,
    selected,
    values,
    isLight: selected && level >= threshold && !needsMore && showsAll,
    cutting: cuttingOf(options, settings, format),
    budgeted: 0,
    mostListed: types || nulls === false ? -1 : namedParams(site),
    endsAtReturn: false,
    withIds: !!format.file,
    types,
    style,
    show,
    fields: fields?.length && !includes(fields, "*") ? fields : undefined,
    mask: normalizeAll(options.mask),
    nulls: nulls !== false,
    useToString,
    views: classes && viewsOf(classes, threshold),
    receiver: !!(fields?.length || (format.receivers && contains(site.name, "."))),
    characters,
    entries,
    budget,
    humanReadable: !!format.humanReadable,
    caller: options.caller,
    opens: options.opens,
    needs: options.needs,
    muteAfter: mayLeaveOut(settings, format) ? (muteAfter ?? MUTE_AFTER) : 0,
    muteAfterInFlood: muteAfter ?? MUTE_AFTER_IN_FLOOD,
    mutesQuietly: !!options.brief,
    mayRest: level < threshold && mayLeaveOut(settings, format),
    secretParams: undefined,
    secretResult: undefined,
    secrecy: undefined,
    muted: false,
    awaitsSwitchOn: false,
    calls: 0,
    countingSince: 0,
  };
}
