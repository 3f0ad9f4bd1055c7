import { expect, test } from "vitest";
import { unmatchedWarnings } from "../../src/config/unmatched.js";

const names = ["Cart.total", "Cart.add", "Auth.signIn", "checkout"];

test.each([
  ["Cart.totl", " Nearest: Cart.total, Cart.add."],
  ["signIn", " Nearest: Auth.signIn."],
  ["Crat.*", " Nearest: Cart.add, Cart.total."],
  ["src/**:checkOut", " Nearest: checkout."],
  ["zebra", ""],
])("suggests names for %s", (pattern, hint) => {
  const warnings = unmatchedWarnings({ functions: [pattern] }, new Set(), names);
  expect(warnings.map(({ message }) => message)).toEqual([
    `--functions "${pattern}" matches nothing.${hint} \`logweave list\` shows the names and paths that there are.`,
  ]);
});
