import type { Identifier, Pattern } from "acorn";

/** Adds the identifiers that a pattern binds to `found`, in source order. */
export function boundIdentifiers(pattern: Pattern, found: Identifier[] = []): Identifier[] {
  switch (pattern.type) {
    case "Identifier":
      found.push(pattern);
      break;
    case "AssignmentPattern":
      boundIdentifiers(pattern.left, found);
      break;
    case "RestElement":
      boundIdentifiers(pattern.argument, found);
      break;
    case "ArrayPattern":
      for (const element of pattern.elements) if (element) boundIdentifiers(element, found);
      break;
    case "ObjectPattern":
      for (const part of pattern.properties) {
        boundIdentifiers(part.type === "Property" ? part.value : part, found);
      }
  }
  return found;
}
