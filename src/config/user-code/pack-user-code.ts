import { createHash } from "node:crypto";
import { listOf } from "../list-of.js";
import type { Condition, PreparedOptions, WeaveOptions } from "../types.js";
import { carryCondition } from "./carry-condition.js";
import { REALM } from "./free-references.js";

/** Gathers the advice and the conditions of all rules into one piece of code. */
export async function packUserCode(options: WeaveOptions, cwd: string): Promise<PreparedOptions> {
  const references = new Set<string>();
  const statements = new Set<string>();

  function keyOf(condition: Condition, where: string): string {
    if (typeof condition === "string") {
      references.add(condition);
      return condition;
    }
    const { code, label } = carryCondition(condition, where);
    statements.add(`exports[${JSON.stringify(label)}]=()=>(${code});`);
    return label;
  }

  const rules = (options.rules ?? []).map((rule, index) => {
    const packed = { ...rule };
    if (rule.advice) references.add(rule.advice);
    for (const key of ["pre", "post"] as const) {
      if (rule[key])
        packed[key] = listOf(rule[key]).map((it) => keyOf(it, `rules[${index}].${key}`));
    }
    return packed;
  });
  if (references.size > 0) {
    const { bundleModules } = await import("./bundle-modules.js");
    statements.add(await bundleModules([...references], cwd));
  }
  const body = [...statements].join("");
  const text = embeddable(`function(${REALM},exports,require){"use strict";${body}}`);
  const id = createHash("sha256").update(text).digest("hex").slice(0, 16);
  return { ...options, rules, userCode: { id, text } };
}

/** ASCII holds in any encoding, and an inline `<script>` must not be ended. */
const embeddable = (code: string): string =>
  code
    .replace(/[\u007f-\uffff]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`)
    .replace(/<\/(?=script)/gi, "<\\/");
