import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "acorn";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { jsonLines, logweave, node, root } from "../support/sandbox.js";

const hazards = join(root, "fixtures/hazards");
const work = mkdtempSync(join(tmpdir(), "logweave-"));
const copy = join(work, "copy");
const entryOf = (name) =>
  join(
    name,
    readdirSync(join(hazards, name)).find((file) => file.startsWith("index.")),
  );
const names = readdirSync(hazards).filter((name) => name !== "package.json");
const FATAL = ["fatal-rejection", "uncaught-error"];

let summary;
beforeAll(async () => {
  summary = JSON.parse((await logweave([hazards, "--out", copy, "--json"])).stdout);
});
afterAll(() => rmSync(work, { recursive: true }));

async function traceOf(name) {
  const out = join(work, `${name}.${Math.random()}.jsonl`);
  const env = { LOGWEAVE_FORMAT: "json", LOGWEAVE_OUT: out };
  const result = await node([join(copy, entryOf(name))], { env });
  return { ...result, records: jsonLines(readFileSync(out, "utf8")) };
}

test("every file is read, and only asm.js and `with` are unsafe", () => {
  expect(summary.warnings).toEqual([]);
  expect(summary.functions.unsafe).toBe(4);
});

// Node 20 has no `using`; the test of other hosts runs that fixture.
describe.concurrent.each(names.filter((name) => name !== "using"))("%s", (name) => {
  test("behaves as the original, traced and switched off", async () => {
    const original = await node([join(hazards, entryOf(name))]);
    expect(original.status, original.stderr).toBe(FATAL.includes(name) ? 1 : 0);
    expect(original.stdout).not.toBe("");
    const { stdout, status } = original;

    const off = await node([join(copy, entryOf(name))], { env: { LOGWEAVE_LEVEL: "off" } });
    expect(off).toMatchObject({ stdout, status });
    const tree = await node([join(copy, entryOf(name))]);
    expect(tree).toMatchObject({ stdout, status });
    const json = await traceOf(name);
    expect(json).toMatchObject({ stdout, status });
    expect(json.records.filter(({ type }) => type === "call")).not.toEqual([]);
  });
});

test.each(names)("%s: the copy parses, and each line only gains text", (name) => {
  const [before, after] = [hazards, copy].map((at) =>
    readFileSync(join(at, entryOf(name)), "utf8"),
  );
  const sourceType = entryOf(name).endsWith(".mjs") ? "module" : "commonjs";
  parse(after, { ecmaVersion: "latest", sourceType });
  const woven = after.split("\n");
  before.split("\n").forEach((line, index) => {
    let at = 0;
    const isKept = [...line].every((character) => (at = woven[index].indexOf(character, at) + 1));
    expect(isKept, `line ${index + 1}`).toBe(true);
  });
});

test("the trace shows the result that the caller got", async () => {
  const { records } = await traceOf("returns");
  const results = Object.fromEntries(records.map(({ name, result }) => [name, result]));
  expect(results).toMatchObject({ sequence: 2, overridden: 2, swallowed: 3, commented: 2 });
  expect([results.emptied, results.cancelled]).toEqual([undefined, undefined]);
});

test("a function that an import cycle calls early is traced", async () => {
  const { records } = await traceOf("import-cycle");
  expect(records.find(({ name }) => name === "hoisted")).toMatchObject({
    args: { n: 1 },
    result: [2],
  });
});

test("after a stack overflow, calls stand at the root again", async () => {
  const { records } = await traceOf("stack-overflow");
  expect(records.find(({ name }) => name === "after").parent).toBeNull();
});
