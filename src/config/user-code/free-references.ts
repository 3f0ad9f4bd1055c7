import type { Identifier, Program } from "acorn";
import { analyze } from "eslint-scope";

/** Each use of a variable that the code does not declare. It must be parsed with `ranges`. */
export function freeReferences(program: Program): Identifier[] {
  const scopes = analyze(program as never, {
    ecmaVersion: 2024,
    sourceType: "module",
    ignoreEval: true,
  });
  return scopes.globalScope!.through.map(({ identifier }) => identifier as unknown as Identifier);
}

/**
 * The user's code may land in the scope of a file that declares any name, so it reaches each global
 * through this parameter.
 */
export const REALM = "$logweaveRealm";
