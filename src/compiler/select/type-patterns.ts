/** The patterns that name classes and their fields. */
import { listOf } from "../../options/option.js";
import type { Rule } from "../../options/rules.js";
import { splitReference } from "../../config/user-code/references.js";
import { matchesFunction } from "../../trace/function-pattern.js";

export interface NamedClass {
  name: string;
  file: string;
  bases: string[];
}

/** `src/**:Account+.balance` in its parts, each a glob. */
export interface FieldPattern {
  text: string;
  path: string | undefined;
  owner: string;
  key: string;
}

export function parseFieldPattern(text: string): FieldPattern {
  const [, path, owner = "*", key] = /^(?:(.*):)?(?:(.*?)\+?\.)?([^.]*)$/s.exec(text.trim())!;
  return { text, path, owner, key: key! };
}

export const matchesNamePattern = (glob: string, name: string): boolean =>
  matchesFunction(glob, { name, file: "" });

/** `Plugin`, of `src/**:Plugin+`. */
export const classGlobOf = (pattern: string): string =>
  pattern.slice(pattern.lastIndexOf(":") + 1).replace(/\+$/, "");

/** A class is matched as a member of it would be, so that `+` and paths mean the same. */
export function matchesClass(pattern: string, { name, file, bases }: NamedClass): boolean {
  const isPath = pattern.includes("/") && !pattern.includes(":");
  return matchesFunction(isPath ? pattern : `${pattern}.static`, {
    name: `${name}.static`,
    file,
    bases,
  });
}

/** The classes whose subclasses a rule must know. */
export const classesNamedBy = ({ set, get, init, type }: Rule): string[] =>
  [
    ...[...listOf(set), ...listOf(get)].map((text) => parseFieldPattern(text).owner),
    ...[...listOf(init), ...listOf(type)].map(classGlobOf),
  ].filter((glob) => glob !== "*");

/** The names under which patterns such as `Comparable+` know what a rule introduces. */
export const introducedNames = ({ introduce }: Rule): string[] =>
  listOf(introduce)
    .map((reference) => splitReference(reference).name)
    .filter((name) => name !== "default");
