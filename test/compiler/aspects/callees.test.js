import { expect, test } from "vitest";
import { weaveCode } from "../../../src/weave-code.js";

/** The names under which a pattern finds calls in `code`. */
async function found(call, code, scope = {}) {
  const { warnings } = await weaveCode(code, {
    rules: [{ call, forbid: true, severity: "warn", ...scope }],
  });
  return warnings.flatMap(
    ({ message }) => /^The call of (.*) is forbidden/.exec(message)?.[1] ?? [],
  );
}

test.each([
  'import fs from "node:fs"; fs.readFileSync(p)',
  'import * as n from "fs"; n.default.readFileSync(p)',
  'import { readFileSync as r } from "fs"; r(p)',
  'const { readFileSync: r } = await import("fs"); r(p)',
  'import { createRequire as c } from "module"; const q = c(import.meta.url); q("fs").readFileSync(p)',
  'const fs_1 = require("fs"); (0, fs_1.readFileSync)(p)',
  'const fs_1 = tslib_1.__importDefault(require("fs")); fs_1.default.readFileSync(p)',
  'var o; o = s(require("fs"), 1); (0, o.readFileSync)(p)',
  'let fs = require("fs"); fs = __toESM(fs); fs["readFileSync"](p)',
  'var e = __require("fs"), r = e.readFileSync.bind(e); r(p)',
  'require("fs").readFileSync.call(null, p)',
  'process.getBuiltinModule("node:fs")?.readFileSync(p)',
  '(function (g, f) { f(exports, require("fs")) })(this, function (e, t) { t.readFileSync(p) })',
  'var m = { 896: (e) => { e.exports = require("fs") } }, t = r(896), n = r.n(t); n().readFileSync(p)',
])("finds fs.readFileSync in %s", async (code) => {
  expect(await found("fs.readFileSync", code)).toEqual([
    expect.stringMatching(/^fs\.readFileSync in /),
  ]);
});

test.each([
  ["fs.readFileSync", 'import fs from "fs"; function f(fs) { fs.readFileSync() }'],
  ["fs.readFileSync", "const fs = { readFileSync() {} }; fs.readFileSync()"],
  ["fs.readFileSync", 'import fs from "./fs.js"; fs.readFileSync()'],
  ["fs.readFileSync", 'let t = require("fs"); t = other; t.readFileSync()'],
  ["fetch", "function fetch() {} fetch(); api.fetch()"],
  ["fetch", 'import { fetch } from "./api.js"; fetch()'],
  [
    "console.*",
    "{ const console = logger; console.log() } try {} catch (console) { console.log() }",
  ],
  ["axios.*", "function f() { const axios = fake(); axios.get() }"],
  ["new Date", "Date()"],
  ["a", "function f() { var a = b, b = a; a() }"],
])("does not find %s in %s", async (pattern, code) => {
  expect(await found(pattern, code)).toEqual([]);
});

test.each([
  ["fetch", "function f() { window.fetch(u) }", "fetch in f"],
  ["console.log", "const { log } = console; class A { x = log(1) }", "console.log in A.x"],
  ["console.*", "function f(level) { console[level](1) }", "console.… in f"],
  ["axios.*", 'import http from "axios"; function f() { http.get(u).then(g) }', "axios.get in f"],
  [
    "fs.promises.*",
    'import { rm } from "node:fs/promises"; const f = () => rm(p)',
    "fs.promises.rm in f",
  ],
  ["new Date(…)", "function f() { return new Date }", "new Date in f"],
  [
    "Registry.register",
    "const r = new Registry(); function f() { r.register() }",
    "Registry.register in f",
  ],
  [
    "Registry.register",
    "class Registry { add() { this.register() } }",
    "Registry.register in Registry.add",
  ],
  [
    "Registry.register",
    'const Registry = require("./r"); function f() { Registry.register() }',
    "Registry.register in f",
  ],
  ["*.save", "function f(repo) { repo.save() }", "repo.save in f"],
  ["input.js:eval", "function f() { eval(s) }", "eval in f"],
])("finds %s in %s", async (pattern, code, name) => {
  expect(await found(pattern, code)).toEqual([name]);
});

test("a scope takes in the functions inside a function", async () => {
  const code = "class A { m() { const inner = () => go(); } } function other() { go(); } go();";
  expect(await found("go", code, { within: "A.*" })).toEqual([
    expect.stringMatching(/^go in .*inner$/),
  ]);
  expect(await found("go", code, { notWithin: "A.*" })).toEqual([
    "go in other",
    "go in the top level",
  ]);
});

test("a rule that matches nothing suggests what is there", async () => {
  const code =
    'import fs from "fs"; function f(amount) { let subtotal = fs.readFileSync(amount); }';
  const rules = [
    { call: "fs.readFileSnyc" },
    { match: "f", variables: ["subTotal"], notNull: ["amuont"] },
    { call: "eval", forbid: true },
  ];
  const remedy = "`logweave list` shows the names and paths that there are.";
  expect((await weaveCode(code, { rules })).warnings.map(({ message }) => message)).toEqual([
    `The rule's call "fs.readFileSnyc" matches nothing. Nearest: fs.readFileSync. ${remedy}`,
    `The rule's variables "subTotal" matches nothing. Nearest: subtotal. ${remedy}`,
    `The rule's notNull "amuont" matches nothing. Nearest: amount. ${remedy}`,
  ]);
});
