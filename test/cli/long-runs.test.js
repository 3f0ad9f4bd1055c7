import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { paths, script, snapshot, traced, weave } from "../support/copy.js";
import { root, sandbox, writeFiles } from "../support/sandbox.js";

const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });

function start(cwd, ...flags) {
  const child = spawn(
    process.execPath,
    [join(root, "bin/logweave.js"), "dist", "-o", "out", ...flags],
    { cwd },
  );
  onTestFinished(() => child.kill("SIGKILL"));
  let stderr = "";
  child.stderr.on("data", (chunk) => (stderr += chunk));
  /** Waits for `text`, and forgets all up to it. */
  async function says(text) {
    await until(() => stderr.includes(text));
    stderr = stderr.slice(stderr.indexOf(text) + text.length);
  }
  return { child, says, ended: once(child, "exit") };
}

test.each(["SIGINT", "SIGKILL"])(
  "%s during a run leaves the earlier copy whole",
  async (signal) => {
    const cwd = sandbox({ "dist/a.js": script() });
    await weave(cwd);
    const before = snapshot(join(cwd, "out"));
    const big = Array.from({ length: 300 }, (_, n) => [`dist/more/${n}.js`, script().repeat(300)]);
    writeFiles(cwd, { "dist/a.js": script("sum"), ...Object.fromEntries(big) });

    const { child, ended } = start(cwd);
    await until(() => readdirSync(cwd).length > 2);
    child.kill(signal);
    expect(await ended).toEqual([null, signal]);
    expect(snapshot(join(cwd, "out"))).toEqual(before);

    if (signal === "SIGKILL") {
      rmSync(join(cwd, "dist/more"), { recursive: true });
      await weave(cwd);
    }
    expect(readdirSync(cwd)).toEqual(["dist", "out"]);
  },
);

test("--watch follows edits, outlives a failure, and a bundler that deletes dist", async () => {
  const cwd = sandbox();
  const { child, says, ended } = start(cwd, "--watch", "--strict");
  await says("Waiting for files in dist.");
  writeFiles(cwd, { "dist/a.js": script("first"), "dist/old.js": script() });
  await says("Watching dist. Ctrl-C stops.");
  expect((await traced(cwd, "out/a.js")).calls).toEqual(["first"]);

  writeFiles(cwd, { "dist/a.js": "function (" });
  await says("[strict]");
  rmSync(join(cwd, "dist"), { recursive: true });
  await says("Waiting for files in dist.");
  expect((await traced(cwd, "out/a.js")).calls).toEqual(["first"]);

  writeFiles(cwd, { "dist/a.js": script("second") });
  await says("Watching dist.");
  expect((await traced(cwd, "out/a.js")).calls).toEqual(["second"]);
  expect(paths(cwd, "out")).not.toContain("old.js");
  child.kill("SIGTERM");
  expect(await ended).toEqual([null, "SIGTERM"]);
});
