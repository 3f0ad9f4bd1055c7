import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { browserTests, serve } from "../../support/browser.js";
import { node, writeFiles } from "../../support/sandbox.js";
import { wovenApp } from "../../support/woven-app.js";

const browserTest = browserTests();
const OFF = { LOGWEAVE_LEVEL: "off" };

const counting = {
  "dist/main.mjs": `import { b } from "./b.cjs"; import "./script.js";
    const console = {}; function a() {} a(); b(); c();`,
  "dist/b.cjs": "exports.b = function b() {};",
  "dist/script.js": "globalThis.c = function c() {};",
  "rules/count.ts": `import { writeSync } from "node:fs"; import { text } from "./text.cjs";
    let count: number = 0;
    export const counts = { before(jp) { writeSync(1, text(jp, ++count, typeof console.log)); } };`,
  "rules/text.cjs": "exports.text = (jp, ...rest) => `${jp.name} ${rest.join(' ')}\n`;",
};
const countRules = [{ match: "*", advice: "./rules/count.ts#counts" }];

test.each(["auto", "inline"])(
  "one instance travels with a copy whose runtime is %s",
  async (runtime) => {
    const { cwd, run } = await wovenApp(counting, { rules: countRules, runtime });
    rmSync(join(cwd, "rules"), { recursive: true });
    expect((await run("main.mjs", OFF)).stdout).toBe("a 1 function\nb 2 function\nc 3 function\n");
    expect(readFileSync(join(cwd, "out/script.js"), "utf8")).not.toContain(cwd);
  },
);

test("is loaded before the program can replace built-ins", async () => {
  const files = {
    "dist/main.js": `const { writeSync } = require("fs");
      Object.getOwnPropertyNames = Function.prototype.call = function broken() { throw 1; };
      writeSync(1, (function f() { return "ran"; })());`,
    "advice.mjs": "export default { around: (jp, proceed) => proceed() + ' advised' };",
  };
  const { run } = await wovenApp(files, { rules: [{ match: "f", advice: "./advice.mjs" }] });
  expect((await run("main.js", OFF)).stdout).toBe("ran advised");
});

test("a second weave picks up a change in the advice", async () => {
  const { cwd } = await wovenApp(counting, { rules: countRules });
  writeFiles(cwd, { "rules/text.cjs": "exports.text = (jp) => jp.name;" });
  const { run } = await wovenApp(cwd, { rules: countRules });
  expect((await run("main.mjs", OFF)).stdout).toBe("abc");
});

test("sees each way that a call can end, and leaves a rejection unhandled", async () => {
  const files = {
    "dist/main.mjs": `
      class A { id = 4; m({ x }, ...rest) { return x; } async fails() { await null; throw new Error("late"); } *g() { yield 1; return 2; } }
      process.on("unhandledRejection", (error) => console.log("unhandled", error.message));
      new A().m({ x: 1 }, 2); [...new A().g()]; new A().fails();`,
    "advice.mjs": `export default {
      before: (jp) => console.log(jp.name, jp.params.join("|"), jp.args.length, jp.target.id),
      afterReturning: (jp, result) => console.log("gave", result),
      afterThrowing: (jp, error) => console.log("threw", error.message),
      after: () => console.log("after"),
    };`,
  };
  const { run } = await wovenApp(files, { rules: [{ match: "A.*", advice: "./advice.mjs" }] });
  expect((await run("main.mjs", OFF)).stdout.trimEnd().split("\n")).toEqual([
    ...["A.m { x }|rest 2 4", "gave 1", "after"],
    ...["A.g  0 4", "gave 2", "after"],
    ...["A.fails  0 4", "threw late", "after", "unhandled late"],
  ]);
});

test("a late proceed runs under the caller; a generator says that it takes no around", async () => {
  const files = {
    "dist/main.mjs": `async function f(n) { return n; } function* g() {}
      async function caller() { [...g()]; console.log(await f(1)); } caller();`,
    "advice.mjs": `export default { async around(jp, proceed) {
      await new Promise((resolve) => setTimeout(resolve));
      return 10 * await proceed([2]);
    } };`,
  };
  const { run } = await wovenApp(files, { rules: [{ match: ["f", "g"], advice: "./advice.mjs" }] });
  const { stdout, stderr, calls } = await run("main.mjs");
  expect(stdout).toBe("20\n");
  expect(calls.find(({ name }) => name === "f")).toMatchObject({ parent: 1, args: { n: 2 } });
  expect(stderr).toContain("around is left out of g (main.mjs:1), because it is a generator");
});

test("an uncaught error keeps its place, and prints no line of the runtime", async () => {
  const files = { "dist/main.mjs": "function f() {\n  JSON.parse(undefined);\n}\nf();" };
  const { cwd } = await wovenApp(files, {
    rules: [{ call: "JSON.parse" }, { match: "f", retry: { attempts: 0 } }],
  });
  const { status, stderr } = await node(["--enable-source-maps", "out/main.mjs"], {
    cwd,
    env: OFF,
  });
  expect(status).toBe(1);
  expect(stderr).toMatch(/dist\/main\.mjs:2:13\)/);
  expect(Math.max(...stderr.split("\n").map((line) => line.length))).toBeLessThan(300);
});

const limit = 1;

test.each([
  [
    { advice: "./absent.mjs#a" },
    'The module "./absent.mjs" was not found. A path starts with ./ and is relative to the config that holds the rule.',
  ],
  [
    { advice: "./good.mjs#b" },
    'The advice or condition cannot be bundled: no matching export in "good.mjs" for import "b". Correct the module, or the rule that names it.',
  ],
  [
    { advice: "./bad.mjs#a" },
    'bad.mjs:1:18: The advice or condition cannot be bundled: unexpected ";". Correct the module, or the rule that names it.',
  ],
  [
    { pre: (n) => n > limit },
    'The condition "rules[0].pre" uses "limit", which will not exist in the copy. Write a plain function of its parameters, or name a module: "./module.js#export".',
  ],
  [
    { post: Number.isInteger },
    'The condition "rules[0].post" has no text of its own. Write a plain function of its parameters, or name a module: "./module.js#export".',
  ],
  [
    { pre: "(n) => n > 0" },
    '"rules[0].pre" must be a function, or "./module.js#export", not "(n) => n > 0". docs/config.md lists every option.',
  ],
  [
    { reroute: true },
    '"rules[0]" has "reroute", which needs "call". docs/config.md lists every option.',
  ],
  [
    { call: "g" },
    '"rules[0]" has both "match" and "call". Write a rule for each. docs/config.md lists every option.',
  ],
  [
    { retry: { tries: 3 } },
    '"rules[0].retry.tries" is not an option. Did you mean "attempts"? docs/config.md lists every option.',
  ],
])("refuses %o", async (rule, message) => {
  const files = {
    "dist/main.js": "function f() {}",
    "good.mjs": "export const a = {};",
    "bad.mjs": "export const a = ;",
  };
  await expect(wovenApp(files, { rules: [{ match: "f", ...rule }] })).rejects.toMatchObject({
    message,
    exitStatus: 2,
  });
});

browserTest("aspects work in a page with a strict CSP", async ({ page }) => {
  const files = {
    "dist/index.html":
      '<!doctype html><script src="classic.js"></script><script type="module" src="module.js"></script>',
    "dist/classic.js": `var tries = 0;
      function flaky() { if (++tries < 2) throw new Error("not yet"); return tries; }
      function chatty() { console.log("%c%s has %d", "color: red", "ada", 2.5, { password: "x" }); }`,
    "dist/module.js":
      "export function twice(n) { return 2 * n; } chatty(); document.title = twice(flaky());",
    "advice.mjs": "export const plusOne = { around: (jp, proceed) => proceed() + 1 };",
  };
  const rules = [
    { match: ["flaky", "twice"], advice: "./advice.mjs#plusOne" },
    { match: "flaky", retry: { delay: 50 } },
    { call: "console.log", reroute: true },
  ];
  const { cwd } = await wovenApp(files, { rules, format: "json" });
  const printed = [];
  page.on("console", (message) => printed.push(message.text()));
  await page.goto(
    await serve(join(cwd, "out"), { "content-security-policy": "script-src 'self'" }),
  );
  expect(await page.title()).toBe("7");
  await expect
    .poll(() => printed.join("\n"))
    .toContain('"msg":"ada has 2 {password: XXXMASKEDXXX}"');
  expect(printed.join("\n")).toContain(
    "flaky (classic.js:2) is synchronous, and this thread may not block, so its retry goes on with no delay",
  );
});
