import type * as ast from "acorn";
import type { FunctionFacts } from "../parse/facts.js";
import { droppedParameters } from "./dropped-parameters.js";
import type { OriginalSpelling } from "./original-spelling.js";
import type { Spot } from "./originals.js";
import { parametersAt } from "./read-parameters.js";
import { isName } from "./read-source.js";
import { BUILT_SPELLING, looksMinified } from "./spelling.js";

/**
 * One name for each binding, then one for each parameter that a compiler took out of the list.
 * `definition` is the function's original text, where the map has no segments for it.
 */
export function parameterNames(
  fn: FunctionFacts,
  code: string,
  spelling: OriginalSpelling | undefined,
  definition: Spot | undefined,
): string[] {
  const { node, bindings } = fn;
  const isPlain = node.params.every((param) => param.type === "Identifier");
  let written: Map<ast.Node, string | undefined> | undefined;
  let keys: Map<ast.Node, string> | undefined;

  const names = bindings.map((binding) => {
    const known = definition
      ? (written ??= namesByPosition(node.params, definition)).get(binding)
      : spelling?.known(binding);
    if (known !== undefined) return known;
    if (isPlain || !looksMinified(binding, code)) return binding.name;
    // In a minified `{password: e}`, the key is the name of that value, and what masking must see.
    const key = (keys ??= keysOfBindings(node.params)).get(binding);
    return key !== undefined && key.length > binding.name.length ? key : binding.name;
  });
  if (isPlain) names.push(...droppedParameters(fn, names, spelling ?? BUILT_SPELLING));
  return names;
}

function namesByPosition(
  params: readonly ast.Pattern[],
  definition: Spot,
): Map<ast.Node, string | undefined> {
  const written = parametersAt(definition) ?? [];
  const bindingOf = (param: ast.Pattern): ast.Node =>
    param.type === "AssignmentPattern"
      ? param.left
      : param.type === "RestElement"
        ? param.argument
        : param;
  return new Map(params.map((param, index) => [bindingOf(param), written[index]?.name]));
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
