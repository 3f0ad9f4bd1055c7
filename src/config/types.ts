import type { SiteOptions } from "../runtime/protocol.js";
import type { FormatName, Settings, Threshold } from "../runtime/settings.js";

/** What a rule or an annotation says about how a function is traced. */
export interface TraceOptions extends Omit<SiteOptions, "opens" | "needs" | "caller" | "bases"> {
  /** Leave the function unwoven. */
  ignore?: boolean;
}

export interface Rule extends TraceOptions {
  /** Function patterns: the rule holds where such a function runs. */
  match?: string | string[];
  /** Function patterns: the rule holds only for code that stands in such a function. */
  within?: string | string[];
  /** Function patterns: the rule holds only for code that stands in no such function. */
  notWithin?: string | string[];
  /** Function patterns: the rule holds only while such a function is running. */
  cflow?: string | string[];
}

/** The options that decide how one file is woven. */
export interface WeaveOptions {
  /** Globs over built paths and original ones. */
  include?: string[];
  exclude?: string[];
  /** Function patterns. */
  functions?: string[];
  skip?: string[];
  /** Weave dependencies and compiler helpers too. */
  deps?: boolean;
  /** Weave only code that has a `@logweave` comment. */
  annotated?: boolean;
  /** The copy's default threshold. */
  level?: Threshold;
  /** The copy's default format. */
  format?: FormatName;
  /** The copy's other defaults. */
  trace?: Settings;
  rules?: Rule[];
}

/** A config file's content: every flag, and rules. */
export interface Config extends WeaveOptions {
  /** Files or packages whose options and rules come before this config's own. */
  extends?: string | string[];
  input?: string[];
  out?: string;
  runtime?: "auto" | "inline";
  /** How many files to weave at once. */
  threads?: number;
  strict?: boolean;
  force?: boolean;
  watch?: boolean;
  json?: boolean;
  quiet?: boolean;
}

/** What a rule or an annotation does, apart from where. */
export type Effect = Omit<Rule, "match" | "within" | "notWithin">;
