/** Which calls get deep copies. It counts calls, not time, so that two runs record alike. */
import type { LiveSettings } from "../../options/settings.js";
import { dictionary, keys, some } from "../../trace/intrinsics.js";
import type { FormatEntry } from "../formats/registry.js";
import type { SiteOptions } from "../protocol.js";
import type { LiveRequest } from "../requests/live-request.js";

/** When a site's calls show only their objects' classes and ids: by the budget, or if a condition asks. */
export type Cutting = "budget" | "asked" | "never";

/** Which options only a rule or an annotation gives. The weave adds the others by itself. */
const IS_FROM_RULE: Record<keyof SiteOptions, boolean> = {
  level: true,
  label: true,
  throws: true,
  mask: true,
  hide: true,
  show: true,
  result: true,
  fields: true,
  types: true,
  style: true,
  nulls: true,
  useToString: true,
  opens: true,
  needs: true,
  caller: true,
  bases: false,
  brief: false,
  className: false,
};

export function cuttingOf(
  options: SiteOptions,
  { values, flight }: LiveSettings,
  format: FormatEntry,
): Cutting {
  const hasRule = some(keys(options), (key) => IS_FROM_RULE[key as keyof SiteOptions]);
  if (hasRule || values === "full") return "never";
  return format.file || (flight && format.humanReadable) ? "budget" : "asked";
}

const FIRST_CALLS = 5;

/** The first few calls, then the 16th, the 64th, the 256th and so on. */
function isDeep(count: number): boolean {
  if (count <= FIRST_CALLS) return true;
  if (count & (count - 1)) return false;
  let due = 16;
  while (due < count) due *= 4;
  return due === count;
}

/** What the budget needs of a site's plan. */
export interface Budgeted {
  readonly site: { readonly id: number };
  /** How many of its calls outside any request have been counted. */
  budgeted: number;
}

/** Counts a call, within its request if it has one, and tells whether to copy its values. */
export function isWithinBudget(plan: Budgeted, request: LiveRequest | undefined): boolean {
  if (!request) return isDeep(++plan.budgeted);
  const counts = (request.budgeted ??= dictionary<Record<number, number>>());
  return isDeep((counts[plan.site.id] = (counts[plan.site.id] ?? 0) + 1));
}
