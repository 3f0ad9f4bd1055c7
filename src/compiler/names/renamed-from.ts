import type { ClassPlace, FunctionPlace } from "../parse/facts.js";
import { classNameOf } from "./holders.js";
import { functionAt, isName } from "./read-source.js";
import type { Spelling } from "./spelling.js";

/** What a class's or function's `name` was, if the build changed it. Always a plain identifier. */
export function renamedFrom(
  place: ClassPlace | FunctionPlace,
  spelling: Spelling,
): string | undefined {
  const { node } = place;
  const parent = place.up.node;
  let id = node.id ?? undefined;
  if (parent.type === "VariableDeclarator" && parent.id.type === "Identifier") id ??= parent.id;
  if (parent.type === "AssignmentExpression" && parent.left.type === "Identifier")
    id ??= parent.left;

  let original: string | undefined;
  if (node.type === "ClassDeclaration" || node.type === "ClassExpression") {
    original = classNameOf({ node, up: place.up }, spelling);
  } else {
    const spot = spelling.spotAt(node.start);
    original = (spot && functionAt(spot)?.name) ?? (id && spelling.variable(id));
  }
  const isPlain = original !== undefined && isName(original) && !original.startsWith("#");
  return isPlain && original !== id?.name ? original : undefined;
}
