import type * as ast from "acorn";
import type { FunctionPlace } from "../parse/facts.js";
import type { OriginalSpelling } from "./original-spelling.js";
import { isName } from "./read-source.js";
import { looksMinified } from "./spelling.js";

/**
 * One name for each binding. Where the map says nothing of the `e` in a minified `{password: e}`,
 * the key is the name of that value, and what masking must see.
 */
export function parameterNames(
  { node, bindings }: FunctionPlace,
  code: string,
  spelling: OriginalSpelling | undefined,
): string[] {
  const isPlain = node.params.every((param) => param.type === "Identifier");
  let keys: Map<ast.Node, string> | undefined;
  return bindings.map((binding) => {
    const known = spelling?.known(binding);
    if (known !== undefined || isPlain || !looksMinified(binding, code))
      return known ?? binding.name;
    const key = (keys ??= keysOfBindings(node.params)).get(binding);
    return key !== undefined && key.length > binding.name.length ? key : binding.name;
  });
}

function keysOfBindings(params: readonly ast.Pattern[]): Map<ast.Node, string> {
  const keys = new Map<ast.Node, string>();
  const pending: (ast.Pattern | null)[] = [...params];
  for (const pattern of pending) {
    if (pattern?.type === "AssignmentPattern") pending.push(pattern.left);
    else if (pattern?.type === "ArrayPattern") pending.push(...pattern.elements);
    else if (pattern?.type === "ObjectPattern") {
      for (const property of pattern.properties) {
        if (property.type === "RestElement") continue;
        const { key, value, computed } = property;
        pending.push(value);
        if (computed || key.type !== "Identifier" || !isName(key.name)) continue;
        keys.set(value.type === "AssignmentPattern" ? value.left : value, key.name);
      }
    }
  }
  return keys;
}
