import type { Namer } from "../names/identity.js";
import type { ClassPlace } from "../parse/facts.js";
import type { Renamed, TracedFunction } from "./plan.js";

/** The name goes into a comment, which nothing but an identifier is sure to stay inside. */
const IDENTIFIER = /^[\p{ID_Continue}$]+$/u;

/** What can make instances, and had another name before the build. */
export function renamedClasses(
  classes: readonly ClassPlace[],
  traced: readonly TracedFunction[],
  namer: Namer,
): Renamed[] {
  const renamed: Renamed[] = [];
  for (const place of classes) {
    const name = namer.renamedFrom(place);
    if (name && IDENTIFIER.test(name)) renamed.push({ body: place.node.body, name });
  }
  for (const { fn } of traced) {
    if (fn.node.type === "ArrowFunctionExpression" || fn.suspensions) continue;
    const name = namer.renamedFrom(fn);
    if (name && /^\p{Lu}/u.test(name) && IDENTIFIER.test(name)) {
      renamed.push({ body: fn.node.body, name });
    }
  }
  return renamed;
}
