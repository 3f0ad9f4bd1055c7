import { distance } from "fastest-levenshtein";
import { matchesFunction } from "../runtime/function-pattern.js";

const SHORTEST_PART = 3;

/**
 * Whether `pattern` is one keystroke from matching the callee `name`. This is far stricter than
 * `nearest`: a program that keeps a ban on `console.log` may well call `console.dir`.
 */
export function isSlip(pattern: string, name: string): boolean {
  const wanted = pattern.split(".");
  const parts = name.split(".");
  if (wanted.length !== parts.length) return false;
  const [miss, ...others] = wanted
    .map((part, at) => [part, parts[at]!] as const)
    .filter(([part, name]) => !matchesFunction(part, { name, file: "" }));
  return !!miss && others.length === 0 && isOneKeyApart(...miss) && !isBuiltIn(wanted);
}

function isOneKeyApart(typed: string, meant: string): boolean {
  const [a, b] = [typed.toLowerCase(), meant.toLowerCase()];
  if (a === b) return true;
  if (Math.max(a.length, b.length) < SHORTEST_PART) return false;
  const at = a.split("").findIndex((letter, index) => letter !== b[index]);
  const swapped = a.slice(0, at) + a.charAt(at + 1) + a.charAt(at) + a.slice(at + 2);
  return distance(a, b) === 1 || (at >= 0 && swapped === b);
}

/** `Math.sin` is no slip for `Math.sign`. */
const isBuiltIn = (path: string[]): boolean =>
  path.reduce<unknown>(
    (owner, key) => Object.getOwnPropertyDescriptor(owner ?? {}, key)?.value,
    globalThis,
  ) !== undefined;
