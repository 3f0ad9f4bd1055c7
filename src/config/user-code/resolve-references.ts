import { relative, sep } from "node:path";
import { moduleNotFound } from "../../diagnostics/aspect-problems.js";
import type { DiagnosticPlace } from "../../diagnostics/diagnostic.js";
import { LogweaveError } from "../../diagnostics/logweave-error.js";
import { listOf } from "../list-of.js";
import { resolveModule } from "../resolve-module.js";
import type { Condition, Rule } from "../types.js";
import { splitReference } from "./reference.js";

/** Makes the modules that rules name, as seen from `folder`, into paths relative to `cwd`. */
export function resolveReferences(
  rules: Rule[],
  folder: string,
  cwd: string,
  place: DiagnosticPlace,
): Promise<Rule[]> {
  async function resolve(reference: string): Promise<string> {
    const { module, name } = splitReference(reference);
    const path = await resolveModule(module, folder);
    if (path === undefined) throw new LogweaveError(moduleNotFound(place, module), 2);
    return `./${relative(cwd, path).replaceAll(sep, "/")}#${name}`;
  }
  const resolveAll = (conditions: Condition | Condition[]): Promise<Condition[]> =>
    Promise.all(listOf(conditions).map((it) => (typeof it === "string" ? resolve(it) : it)));

  return Promise.all(
    rules.map(async (rule) => ({
      ...rule,
      ...(rule.advice && { advice: await resolve(rule.advice) }),
      ...(rule.pre && { pre: await resolveAll(rule.pre) }),
      ...(rule.post && { post: await resolveAll(rule.post) }),
    })),
  );
}
