import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { logweave, sandbox } from "../support/sandbox.js";

const project = (rule, files) =>
  sandbox({
    "dist/a.js": "function f() {\n  console.log(1);\n}",
    "dist/node_modules/dep/index.js": "console.log(2);",
    "logweave.config.json": JSON.stringify({
      input: "dist",
      rules: [{ call: "console.log", ...rule }],
    }),
    ...files,
  });
const message =
  'The call of console.log in f is forbidden: not in a release. Remove it, or allow it there with "notWithin".';
const offence = { code: "forbidden-call", message, file: "a.js", line: 2, column: 3 };
const forbid = "not in a release";

test("check --json lists the offences", async () => {
  const { status, stdout } = await logweave(["check", "--json"], { cwd: project({ forbid }) });
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ offences: [offence], warnings: [] });
});

test("a weave with an offence writes nothing", async () => {
  const cwd = project({ forbid });
  const { status, stderr } = await logweave(["--out", "out"], { cwd });
  expect(stderr).toBe(
    `a.js:2:3: error: ${message} [forbidden-call]\n` +
      'error: Nothing was written, because of 1 forbidden call. To be warned only, give the rule `severity: "warn"`. [rules-broken]\n',
  );
  expect([status, existsSync(join(cwd, "out"))]).toEqual([1, false]);
});

test("a warning lets a weave pass, on a second run too", async () => {
  const cwd = project({ forbid, severity: "warn" });
  for (let run = 0; run < 2; run++) {
    const { status, stdout } = await logweave(["--out", "out", "--json"], { cwd });
    expect([status, JSON.parse(stdout).warnings]).toEqual([0, [offence]]);
  }
});

test("check says what it could not read", async () => {
  const cwd = project({ forbid }, { "dist/a.js": "function (", "dist/b.js": "" });
  const { status, stderr } = await logweave(["check", "--strict"], { cwd });
  expect([status, stderr.split("\n").at(-2)]).toEqual([
    1,
    "0 forbidden calls in 1 file; 1 file could not be checked.",
  ]);
});

test("check does not pass with nothing to check", async () => {
  expect(await logweave(["check"], { cwd: project({}) })).toMatchObject({
    status: 2,
    stderr:
      'error: There is no forbid rule to check. Add one to the config, such as { call: "console.log", forbid: "use the logger" }. [nothing-to-check]\n',
  });
});
