import type { ClassView, Settings } from "../runtime/settings.js";
import {
  fieldChoice,
  levelNames,
  names,
  patterns,
  ruleEntries,
  ruleSchema,
  style,
} from "./rule-schema.js";
import { between, flag, list, oneOf, options, record, text, wholeFrom } from "./schema-parts.js";
import type { Schema } from "./schema-parts.js";
import type { Config } from "./types.js";

const threshold = oneOf(["off", ...levelNames]);
const format = oneOf(["tree", "compact", "lines", "json", "profile", "record"]);
const globs = list(text('a glob such as "src/**"'));

const classEntries = {
  show: fieldChoice,
  hide: names,
  mask: names,
  useToString: flag,
} satisfies Record<keyof ClassView, Schema>;

export const traceEntries = {
  level: threshold,
  format,
  out: text('a path, "stdout" or "stderr"'),
  sink: text("the path of a module"),
  only: patterns,
  skip: patterns,
  values: flag,
  types: flag,
  style,
  nulls: flag,
  useToString: flag,
  classes: record(options(classEntries)),
  mask: names,
  maskDefaults: flag,
  link: flag,
  depth: wholeFrom(1),
  slowerThan: between("a number of milliseconds", 0),
  sample: between("a number from 0 to 1", 0, 1),
  flight: wholeFrom(0),
  muteAfter: wholeFrom(0),
} satisfies Record<keyof Settings, Schema>;

export const configEntries = {
  extends: list(text("a path or a package's name")),
  input: list(text("a path")),
  out: text("a path"),
  include: globs,
  exclude: globs,
  functions: patterns,
  skip: patterns,
  deps: flag,
  annotated: flag,
  level: threshold,
  format,
  trace: options(traceEntries),
  rules: list(ruleSchema),
  runtime: oneOf(["auto", "inline"]),
  threads: wholeFrom(1),
  strict: flag,
  force: flag,
  watch: flag,
  json: flag,
  quiet: flag,
} satisfies Record<keyof Config, Schema>;

function homeOf(key: string): string | undefined {
  const homes = [];
  if (Object.hasOwn(traceEntries, key)) homes.push('under "trace"');
  if (key !== "ignore" && Object.hasOwn(ruleEntries, key)) homes.push('in one of "rules"');
  return homes.join(" or ") || undefined;
}

export const configSchema = options(configEntries, homeOf);
