import { join } from "node:path";
import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { builds } from "../../support/builds.js";
import { root, sandbox } from "../../support/sandbox.js";
import { wovenApp } from "../../support/woven-app.js";

const rules = [
  { call: ["fs.existsSync", "path.*"] },
  { call: "console.log", reroute: true },
  {
    call: "Registry.register",
    notWithin: "Factory.*",
    forbid: "use the factory",
    severity: "warn",
  },
  { match: "Store+.save", advice: "./advice.mjs#audit" },
  { match: "Account.withdraw", variables: ["remaining"], post: (left) => left >= 0 },
];
const advice = `export const audit = {
  afterReturning(jp, result) { process.stdout.write(jp.name + " " + jp.params + " " + result + "\\n"); },
};`;

test.each(Object.entries(builds))(
  "rules and annotations find their targets: %s",
  async (_, build) => {
    const folder = sandbox({ "advice.mjs": advice });
    cpSync(join(root, "fixtures/aspects/bank"), join(folder, "src"), { recursive: true });
    await build(folder);
    const { run, summary } = await wovenApp(folder, { rules });
    const { stdout, calls, ofType } = await run("index.js");
    const named = (wanted) => calls.filter(({ name }) => name === wanted);
    const placed = ({ msg, name, file, line }) =>
      `${msg} (${name} ${file.replace(/.*src\//, "")}:${line})`;

    expect(
      summary.warnings.map(({ code, file, line }) => [code, file.replace(/.*src\//, ""), line]),
    ).toEqual([["forbidden-call", "index.ts", 22]]);
    expect(stdout).toBe("DiskStore.save record ledger.txt\n");
    expect(named("fs.existsSync")).toMatchObject([
      { caller: "DiskStore.save", line: 28, result: false },
    ]);
    expect(named("path.basename")).toMatchObject([{ result: "ledger.txt" }]);
    expect(named("Account.withdraw")).toMatchObject([
      { level: 30, label: "BANK", args: { amount: 30, code: "XXXMASKEDXXX" }, result: 70 },
    ]);
    expect(named("DiskStore.save")).toMatchObject([{ label: "STORE", level: 40 }]);
    expect(named("Account.audit")).toEqual([]);
    expect(ofType("value").map(placed)).toEqual([
      "remaining = 100 (Account.withdraw account.ts:7)",
      "remaining = 70 (Account.withdraw account.ts:8)",
    ]);
    expect(ofType("retry").map(({ msg }) => msg)).toEqual([
      "retry 1/2 in 1 ms",
      "retry 2/2 in 1 ms",
    ]);
    expect(ofType("console").map(({ msg, name, line }) => [msg, name, line])).toEqual([
      ["ContractError after 3 tries, 2 accounts", "main", 30],
    ]);
  },
);
