import * as v from "valibot";
import type { Fault, Retry } from "../runtime/aspects/protocol.js";
import { LEVELS } from "../trace/records.js";
import { between, either, flag, isRecord, list, oneOf, options, record } from "./schema-parts.js";
import { satisfying, text, wholeFrom, type Schema } from "./schema-parts.js";
import type { Rule } from "./types.js";

export const levelNames = Object.keys(LEVELS).reverse();
const level = oneOf(levelNames);

/** `"pin,code"` is two names, as it is in an annotation. */
export const names: Schema = v.pipe(
  list(text("a name")),
  v.transform((given) =>
    (given as string[]).flatMap((name) => name.trim().split(/\s*,\s*/)).filter(Boolean),
  ),
);
export const patterns = list(text('a pattern such as "Cart.*"'));
export const style = oneOf(["source", "json", "pretty"]);

export const fieldChoice = either(
  isRecord,
  options(Object.fromEntries(levelNames.map((name) => [name, names]))),
  names,
);

const milliseconds = between("a number of milliseconds", 0, 2 ** 31 - 1);
const isBoolean = (value: unknown): boolean => typeof value === "boolean";

const reference = (wanted: string): Schema =>
  satisfying(wanted, (value) => typeof value === "string" && !/=>|^\s*$|^function\b/.test(value));

const condition = either(
  (value) => typeof value === "function",
  v.unknown(),
  reference('a function, or "./module.js#export"'),
);

const retryEntries = {
  on: names,
  attempts: wholeFrom(0),
  delay: milliseconds,
  backoff: between("a factor, 1 or more", 1),
} satisfies Record<keyof Retry, Schema>;

const faultEntries = {
  throw: either(
    isRecord,
    options({ name: text("a name"), message: text("a text"), code: text("a text") }),
    either(isBoolean, flag, text("an error's name, or { name, message, code }")),
  ),
  delay: milliseconds,
  rate: between("a number from 0 to 1", 0, 1),
  seed: wholeFrom(0),
  async: flag,
} satisfies Record<keyof Fault, Schema>;

/** What both a rule and an annotation can say. */
const effectEntries = {
  ignore: flag,
  level,
  label: text("a text"),
  throws: record(level),
  mask: names,
  hide: names,
  show: fieldChoice,
  result: flag,
  fields: fieldChoice,
  types: flag,
  style,
  nulls: flag,
  useToString: flag,
  variables: names,
  prefix: text("a text"),
  notNull: either(isBoolean, flag, names),
  breach: oneOf(["throw", "log"]),
  retry: options(retryEntries),
  fault: v.pipe(
    options(faultEntries),
    v.check(
      (fault) => Boolean((fault as Fault).throw) || (fault as Fault).delay !== undefined,
      'needs "throw" or "delay".',
    ),
  ),
};

export const ruleEntries = {
  match: patterns,
  call: list(text('a callee such as "fs.*"')),
  within: patterns,
  notWithin: patterns,
  cflow: patterns,
  ...effectEntries,
  pre: list(condition),
  post: list(condition),
  advice: reference('"./module.js#export"'),
  reroute: either(isBoolean, flag, level),
  forbid: either(isBoolean, flag, text("a message")),
  severity: oneOf(["error", "warn"]),
} satisfies Record<keyof Rule, Schema>;

/** Keys that mean nothing without one of some others. */
const COMPANIONS: [keyof Rule, (keyof Rule)[]][] = [
  ["variables", ["match"]],
  ["notNull", ["match"]],
  ["reroute", ["call"]],
  ["forbid", ["call"]],
  ["severity", ["forbid"]],
  ["prefix", ["variables"]],
  ["breach", ["notNull", "pre", "post"]],
];

function conflictIn(rule: Rule): string | undefined {
  if (rule.match && rule.call) return 'has both "match" and "call". Write a rule for each.';
  if (!rule.match && !rule.call) {
    return 'needs "match" (where a function runs) or "call" (where one is called).';
  }
  if (rule.forbid && rule.cflow) {
    return 'has "forbid" and "cflow", but a build cannot know what is running. Use "within".';
  }
  const lone = COMPANIONS.find(([key, others]) => key in rule && !others.some((it) => it in rule));
  return lone && `has "${lone[0]}", which needs ${lone[1].map((key) => `"${key}"`).join(" or ")}.`;
}

export const ruleSchema: Schema = v.pipe(
  options(ruleEntries),
  v.check(
    (rule) => conflictIn(rule as Rule) === undefined,
    ({ input }) => conflictIn(input as Rule)!,
  ),
);

/** A comment can come from a map, and a map's text never chooses what code goes into the copy. */
export const annotationSchema = options(effectEntries, (key) =>
  Object.hasOwn(ruleEntries, key) ? "in a rule of the config" : undefined,
);
