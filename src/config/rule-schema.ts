import * as v from "valibot";
import { LEVELS } from "../trace/records.js";
import { either, flag, isRecord, list, oneOf, options, record, text } from "./schema-parts.js";
import type { Schema } from "./schema-parts.js";
import type { Rule } from "./types.js";

export const levelNames = Object.keys(LEVELS).reverse();
const level = oneOf(levelNames);

export const names = list(text("a name"));
export const patterns = list(text('a pattern such as "Cart.*"'));
export const style = oneOf(["source", "json", "pretty"]);

export const fieldChoice = either(
  isRecord,
  options(Object.fromEntries(levelNames.map((name) => [name, names]))),
  names,
);

/** What both a rule and an annotation can say. */
export const effectEntries = {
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
};

export const ruleEntries = {
  match: patterns,
  within: patterns,
  notWithin: patterns,
  cflow: patterns,
  ...effectEntries,
} satisfies Record<keyof Rule, Schema>;

export const ruleSchema: Schema = v.pipe(
  options(ruleEntries),
  v.check((rule) => (rule as Rule).match !== undefined, 'needs "match", to say where it holds.'),
);

export const annotationSchema = options(effectEntries);
