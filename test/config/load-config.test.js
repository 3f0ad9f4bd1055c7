import { describe, expect, test } from "vitest";
import { loadConfig } from "../../src/config/load-config.js";
import { sandbox } from "../support/sandbox.js";

const load = (files, { file, flags = {} } = {}) => loadConfig({ cwd: sandbox(files), file, flags });
const failure = (files, options) =>
  load(files, options).then(
    () => expect.unreachable(),
    (error) => (expect(error.exitStatus).toBe(2), error.message),
  );
const json = (content) => ({ "logweave.config.json": content });

describe("finding the config", () => {
  test.each([
    ["logweave.config.mjs", 'export default { out: "x" };'],
    ["logweave.config.cjs", 'module.exports = { out: "x" };'],
    ["logweave.config.json", '{ "out": "x" }'],
    ["package.json", '{ "name": "app", "logweave": { "out": "x" } }'],
  ])("reads %s", async (name, content) => {
    expect(await load({ [name]: content })).toEqual({ out: "x" });
  });

  test.each(['{ "devDependencies": { "logweave": "1.0.0" } }', "{ broken"])(
    "passes over the package.json %s",
    async (content) => {
      expect(await load({ "package.json": content }, { flags: { out: "x" } })).toEqual({
        out: "x",
      });
    },
  );

  test("does not choose between two", async () => {
    expect(await failure({ ...json("{}"), "package.json": '{"logweave":{}}' })).toBe(
      "There is more than one config here: logweave.config.json, package.json. Keep one of them, or choose with --config.",
    );
  });

  test("names a missing one", async () => {
    expect(await failure({}, { file: "trace.json" })).toBe(
      'The config "trace.json" was not found. Check its path or, if it is a package, install it.',
    );
  });

  test("takes paths as relative to the file", async () => {
    const files = { "ci/trace.json": '{ "input": "../dist", "out": "copy" }' };
    expect(await load(files, { file: "ci/trace.json" })).toEqual({
      input: ["dist"],
      out: "ci/copy",
    });
  });

  test("lets flags win, but not those that were not given", async () => {
    const files = json('{ "out": "a", "skip": ["x"], "deps": true, "trace": { "level": "info" } }');
    const flags = { out: "b", skip: [], deps: undefined, level: "warn" };
    expect(await load(files, { flags })).toEqual({
      out: "b",
      skip: ["x"],
      deps: true,
      level: "warn",
      trace: {},
    });
  });

  test("says what a config threw", async () => {
    expect(await failure({ "logweave.config.mjs": "export const rules = [];" })).toBe(
      "logweave.config.mjs: The config cannot be loaded: it has no default export. Correct the file, or choose another with --config.",
    );
  });
});

describe("extends", () => {
  test("puts shared rules first, once, from files and packages", async () => {
    const config = await load({
      ...json('{ "extends": ["team-rules", "./more.json"], "rules": [{ "match": "c" }] }'),
      "more.json":
        '{ "extends": "team-rules", "trace": { "mask": ["iban"] }, "rules": [{ "match": "b" }] }',
      "node_modules/team-rules/package.json": '{ "exports": { "import": "./rules.json" } }',
      "node_modules/team-rules/rules.json":
        '{ "trace": { "mask": ["pin"] }, "rules": [{ "match": "a" }] }',
    });
    expect(config).toEqual({
      trace: { mask: ["pin", "iban"] },
      rules: [{ match: ["a"] }, { match: ["b"] }, { match: ["c"] }],
    });
  });

  test("takes a list of rules", async () => {
    const files = { ...json('{ "extends": "./a.json" }'), "a.json": '[{ "match": "a" }]' };
    expect(await load(files)).toEqual({ rules: [{ match: ["a"] }] });
  });

  test("refuses a circle", async () => {
    const files = {
      ...json('{ "extends": "./a.json" }'),
      "a.json": '{ "extends": "./logweave.config.json" }',
    };
    expect(await failure(files)).toBe(
      "a.json: The config extends itself: logweave.config.json → a.json → logweave.config.json. Remove one of these from `extends`.",
    );
  });
});

describe("JSON as people save it", () => {
  const text = '{\n  "out": "café 🧶"\n}\n';
  const utf16 = (content) => Buffer.from(content, "utf16le");

  test.each([
    ["a byte-order mark", `\ufeff${text}`],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["UTF-16 LE", utf16(`\ufeff${text}`)],
    ["UTF-16 BE", utf16(`\ufeff${text}`).swap16()],
    ["UTF-16 with no mark", utf16(text)],
    ["comments and a trailing comma", '// mine\n{ /* where */ "out": "café 🧶", } // end'],
  ])("reads %s", async (_, content) => {
    expect(await load(json(content))).toEqual({ out: "café 🧶" });
  });

  test("finds the key in a UTF-16 package.json", async () => {
    expect(await load({ "package.json": utf16(`\ufeff{"logweave":${text}}`) })).toEqual({
      out: "café 🧶",
    });
  });

  test("takes escapes in prose, and anything in the rest of a package.json", async () => {
    const config = { rules: [{ match: ["a"], label: "two\nlines" }] };
    const manifest = JSON.stringify({ description: "a\tb", logweave: config });
    expect(await load({ "package.json": manifest })).toEqual(config);
  });

  test("does not guess a code page", async () => {
    expect(await failure(json(Buffer.from('{\n"out": "café"}', "latin1")))).toBe(
      "logweave.config.json:2: This line of the config is neither UTF-8 nor UTF-16. Save the file as UTF-8.",
    );
  });

  test.each([
    ["", "1:1", "it is empty"],
    ['{ "out": "a"', "1:13", "it ends too early"],
    ['{ "out": "a"\n "deps": true }', "2:2", "a comma, colon or bracket is wrong here"],
    ['{ "out": “a” }', "1:10", '“ is not a straight quote (")'],
    ['{ "out": dist }', "1:10", "this is not a JSON value (a text needs quotes)"],
    ['{ "out": "build\\traced" }', "1:16", "a backslash must be doubled, or written as /"],
    ['{ "out": "build\\new" }', "1:16", "a backslash must be doubled, or written as /"],
    ['{ "rules": [], "rules": [] }', "1:16", 'the key "rules" is given twice'],
    ["{} {}", "1:4", "text follows the last value"],
  ])("refuses %j", async (content, place, reason) => {
    expect(await failure(json(content))).toBe(
      `logweave.config.json:${place}: The config cannot be loaded: ${reason}. Correct the file, or choose another with --config.`,
    );
  });

  test("points at a bad key", async () => {
    expect(
      await failure({ "package.json": '{ "logweave": {\n  "rules": [{ "mtach": "a" }] } }' }),
    ).toBe(
      'package.json:2:15: "rules[0].mtach" is not an option. Did you mean "match"? docs/config.md lists every option.',
    );
  });
});
