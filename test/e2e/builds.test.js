import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { builds } from "../support/builds.js";
import { jsonLines, logweave, node, root, sandbox } from "../support/sandbox.js";

const env = { LOGWEAVE_FORMAT: "json" };

async function buildAndWeave(build) {
  const cwd = sandbox();
  cpSync(join(root, "fixtures/app"), cwd, { recursive: true });
  await build(cwd);
  const { stdout } = await logweave(["dist", "--out", "dist-traced", "--json"], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({ warnings: [], functions: { unsafe: 0 } });
  return cwd;
}

/** A compiler's helpers have no original place, and Node's own frames depend on timing. */
const withoutBuiltPlaces = (text) =>
  text.replace(/dist(-traced)?\/\S+\.js:\d+:\d+/g, "built").replace(/\n +at .*\bnode:.*/g, "");

/** Each call as `name(arguments) place`, after the calls that lead to it. */
function pathsOf(records) {
  const byId = new Map(records.map((record) => [record.id, record]));
  const show = ({ name, args = {} }) => {
    const values = Object.entries(args).map(
      ([key, value]) => `${key}=${value?.$type ?? value?.$class ?? value}`,
    );
    return `${name}(${values.join(", ")})`;
  };
  const pathOf = (record) => (record ? [...pathOf(byId.get(record.parent)), show(record)] : []);
  return records.map((record) => `${pathOf(record).join(" > ")} ${record.file}:${record.line}`);
}

describe.each(Object.keys(builds))("built by %s", (name) => {
  test("the copy runs, maps back, and traces as the source reads", async () => {
    const cwd = await buildAndWeave(builds[name]);
    const original = await node(["--enable-source-maps", "dist/index.js"], { cwd });
    const woven = await node(["--enable-source-maps", "dist-traced/index.js"], { cwd, env });
    expect(original.stdout).toMatch(/'paid 2', 'stopped at 7'[^]*account\.ts:8:\d+/);
    expect(woven.status).toBe(0);
    expect(withoutBuiltPlaces(woven.stdout)).toBe(withoutBuiltPlaces(original.stdout));

    const records = jsonLines(woven.stderr);
    // In ES5 a body applies its own defaults and patterns, after the call has been noted.
    const isEs5 = name.includes("ES5");
    const withdrawal = (amount) =>
      `transfer(account=Account, amount=${amount}${isEs5 ? "" : ", delay=1"}) > ` +
      `Account.withdraw(amount=${amount}, password=XXXMASKEDXXX) src/billing/account.ts:6`;
    const paths = pathsOf(records);
    for (const path of [
      `main() > payBills(account=Account, bills=10,20) > ${withdrawal(20)}`,
      `main() > payBills(account=Account, bills=4,7,1) > ${withdrawal(7)}`,
      `main() > chargeFee(account=Account, fee=1) > ${withdrawal(1)}`,
      `main() > lines(count=2) > pad(${isEs5 ? "" : "text=line 2, width=8) src/statement.ts:8"}`,
    ]) {
      expect(paths.join("\n")).toContain(path);
    }

    const results = records.filter(({ name }) => name === "payBills").map(({ result }) => result);
    expect(results.sort()).toEqual(["paid 2", "stopped at 7"]);
    expect(records.filter(({ type }) => type !== "call")).toEqual([]);
    expect(woven.stderr).not.toContain("hunter2");
  });
});

test.each([
  ["esbuild, minified", "tsc, modern ESM"],
  ["Rollup and terser", "tsc, modern ESM"],
  ["webpack, minified", "tsc, ES2015"],
])("a woven library can be bundled again by %s", async (bundler, compiler) => {
  const library = await buildAndWeave(builds[compiler]);
  const cwd = sandbox({
    "src/index.ts": `import { Account } from "library/billing/account.js";
      console.log(new Account(9).withdraw(4, "1234"));`.replace(
      "library",
      join(library, "dist-traced"),
    ),
  });
  await builds[bundler](cwd);
  const { stdout, stderr } = await node(["dist/index.js"], { cwd, env });
  expect(stdout).toBe("5\n");
  expect(jsonLines(stderr).at(-1)).toMatchObject({ name: "Account.withdraw", result: 5 });
});
