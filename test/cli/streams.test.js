import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { root, sandbox } from "../support/sandbox.js";

const start = (args, cwd) =>
  spawn(process.execPath, [join(root, "bin/logweave.js"), ...args], { cwd });

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));

test("a reader of stdout that stops early is no failure", async () => {
  const cwd = sandbox({ "a.js": many(20_000, (index) => `function f${index}() {}`).join("\n") });
  const child = start(["list", "a.js", "--quiet"], cwd);
  child.stdout.once("data", () => child.stdout.destroy());
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
});

test("a slow reader of stderr gets every message, in order", async () => {
  const cwd = sandbox({
    "a.js": many(5000, (index) => `function f${index}() { banned(); }`).join("\n"),
    // Opening the stream makes its pipe refuse what does not fit, where it would have waited.
    "logweave.config.mjs": `process.stderr;
      export default { rules: [{ call: "banned", forbid: "${"not this one. ".repeat(10)}" }] };`,
  });
  const child = start(["check", "a.js"], cwd);
  await once(child.stderr, "readable");
  await sleep(300);
  const lines = [...(await text(child.stderr)).matchAll(/^a\.js:(\d+):/gm)];
  expect(lines.map(([, line]) => Number(line))).toEqual(many(5000, (index) => index + 1));
});
