import type { Plan } from "../plan/plan.js";
import { weaveBody } from "./body.js";
import type { Edits } from "./edits.js";
import { callFrame, continuationFrame } from "./frames.js";
import type { InjectedNames } from "./injected-names.js";

export function weavePlan(plan: Plan, edits: Edits, names: InjectedNames): void {
  for (const { body, name } of plan.renamed) {
    edits.wrap({ start: body.start, end: body.end - 1 }, "", ` /*=${name}*/`);
  }
  plan.traced.forEach((traced, site) => {
    const { fn, lowering } = traced;
    weaveBody(fn, callFrame(traced, site, plan.kind, names), edits, names);
    if (lowering) weaveBody(lowering.body, continuationFrame(lowering, names), edits, names);
  });
}
