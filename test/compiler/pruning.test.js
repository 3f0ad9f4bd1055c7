import { readFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "astring";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseProgram } from "../../src/compiler/parse/parse-program.js";
import { weaveCode } from "../../src/index.js";
import { root } from "../support/sandbox.js";
import { programs } from "./programs.js";

/** A rule for calls has the whole tree kept, even if it matches none. */
const WHOLE = { rules: [{ call: "nothing.calledSo" }] };

async function isWovenAlike(code) {
  const [pruned, whole] = [await weaveCode(code), await weaveCode(code, WHOLE)];
  expect(pruned.functions).toEqual(whole.functions);
  return pruned.code === whole.code;
}

test.each([
  ["a(b); if (c < 1) d();", "…; if (…) …;"],
  ["const a = b + 1; let c = this.d();", "const a = …; let c = this;"],
  ["'use strict'; var a = b(); return c(d);", "'use strict'; var a = b(); return c(d);"],
  ["a(() => 1); b(arguments); eval(c);", "a(() => 1); b(arguments); eval(c);"],
  ["a(await b); c(import.meta); d(\\u0065);", "a(await b); c(import.meta); d(e);"],
])("of the body %s, the parser keeps %s", (body, kept) => {
  const { program } = parseProgram({ code: `top(1); async function f() { ${body} }` });
  const printed = generate(program, { indent: "", lineEnd: " " });
  expect(printed.trim()).toBe(`top(1); async function f() { ${kept} }`);
});

test.each([
  "lodash/lodash.js",
  "lodash/lodash.min.js",
  "rxjs/dist/bundles/rxjs.umd.js",
  "handlebars/dist/handlebars.js",
  "axios/dist/axios.js",
  "commander/lib/command.js",
])("%s is woven alike from a pruned tree and a whole one", async (path) => {
  expect(await isWovenAlike(readFileSync(join(root, "node_modules", path), "utf8"))).toBe(true);
});

test("so are random programs", async () => {
  await fc.assert(fc.asyncProperty(programs, isWovenAlike), { seed: 20261221, numRuns: 50 });
});
