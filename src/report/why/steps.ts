/** Puts a chain of occurrences into words, a step for each call. */
import { errorTitle, isFields, renderSnapshot } from "../../trace/formats/render.js";
import { UNDEFINED, type Site } from "../../trace/records.js";
import type { TraceCall } from "../trace.js";
import { isBare, pathOf } from "./places.js";
import type { Occurrence } from "./occurrence.js";

export interface Step {
  call: TraceCall;
  /** What the call did with the value, such as "was given it as cart.total". */
  text: string;
  /** The function, or the line in it that wrote or read a field. */
  site: Site;
  /** Why the link to the next step, or ending here, is a guess. */
  doubt?: string | undefined;
  /** How many appearances between this step and the next are left out. */
  skipped: number;
}

function phrase({ role, place }: Occurrence, later: Occurrence | undefined): string {
  const path = pathOf(place);
  switch (role) {
    case "given":
      return `was given it as ${path}`;
    case "returned":
      return isBare(place) ? "returned it" : `returned it as ${path}`;
    case "threw":
      return isBare(place) ? "threw it" : `threw it as ${path}`;
    case "set":
      return `wrote it to ${path}`;
    case "get":
      return `read it from ${path}`;
    case "value":
      return `had it in ${path}`;
    case "passed":
      return later?.role === "given" ? `passed it to ${later.call.site.name}` : "had it";
    case "stored":
      return `stored it in ${path}`;
  }
}

/** From the last use back to the origin. */
export function stepsFrom(lastUse: Occurrence): Step[] {
  const steps: Step[] = [];
  let later: Occurrence | undefined;
  for (let at: Occurrence | undefined = lastUse; at; later = at, at = at.from) {
    const { call, doubt, skipped } = at;
    const text = phrase(at, later);
    const last = steps.at(-1);
    if (last?.call.index !== call.index || last.skipped > 0) {
      steps.push({ call, text, site: at.site, doubt, skipped });
      continue;
    }
    const site = at.site === call.site ? last.site : at.site;
    Object.assign(last, { text: `${text}, and ${last.text}`, site, skipped });
    last.doubt ??= doubt;
  }
  return steps;
}

export const errorText = ({ value = UNDEFINED }: TraceCall): string =>
  isFields(value) && value.$type === "Error" ? errorTitle(value) : renderSnapshot(value);

/** `calls` are those that an error passed through, the outermost first. */
export function errorSteps(calls: TraceCall[]): Step[] {
  return calls.map((call, at) => {
    const [inner, error] = [calls[at + 1], errorText(call)];
    const threw = error === errorText(calls[0]!) ? "threw it" : `threw ${error}`;
    const text = inner && errorText(inner) === error ? "let it through" : threw;
    const doubt = call.args || inner ? undefined : "its arguments were not recorded";
    return { call, site: call.site, text, doubt, skipped: 0 };
  });
}
