import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { buildSync } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { browserTests, serve } from "../support/browser.js";
import { logweave, node, root, sandbox } from "../support/sandbox.js";
import { diff, readBack, record, report, untimed, woven } from "./support.js";

const browserTest = browserTests();

const shop = `
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
async function signIn(user, password, ms) {
  await sleep(ms);
  if (user === "bob") throw new Error("wrong " + password);
  return fib(5);
}
async function main() {
  const [first, second] = process.env.SWAP ? [30, 1] : [1, 30];
  return Promise.allSettled([signIn("ann", "hunter2-one", first), signIn("bob", "hunter2-two", second)]);
}
main().then(() => console.log("done"));
`;

test("a program records without a word, and replays as it would have printed", async () => {
  const cwd = await woven(
    { "app.cjs": shop },
    "--functions",
    "main",
    "--functions",
    "signIn",
    "--functions",
    "fib",
  );
  expect(await record(cwd, "app.cjs")).toMatchObject({ status: 0, stdout: "done\n", stderr: "" });
  const path = join(cwd, "run.lwr");
  expect(readFileSync(path, "latin1")).not.toContain("hunter2");
  const { text } = await report(path, { format: "compact", functions: ["signIn"] });
  expect(untimed(text).match(/signIn\(.*/g)).toEqual([
    'signIn(user="ann", password=XXXMASKEDXXX, ms=1) = 5 app.cjs:4',
    'signIn(user="bob", password=XXXMASKEDXXX, ms=30) ! Error: wrong XXXMASKEDXXX app.cjs:4',
  ]);

  await record(cwd, "app.cjs", {
    LOGWEAVE_FORMAT: "json",
    LOGWEAVE_OUT: "swapped.json",
    SWAP: "1",
  });
  expect((await diff(path, join(cwd, "swapped.json"), { ignore: ["ms"] })).areSame).toBe(true);

  await node(["dist-traced/app.cjs"], {
    cwd,
    env: { LOGWEAVE_FORMAT: "record", LOGWEAVE_VALUES: "off" },
  });
  const [own] = readdirSync(cwd).filter((name) => /^logweave-\d+\.lwr$/.test(name));
  const { calls } = await readBack(join(cwd, own));
  expect(calls).toHaveLength(18);
  expect(calls.filter(({ args }) => args)).toEqual([]);

  const live = await node(["dist-traced/app.cjs"], { cwd, env: { LOGWEAVE_FORMAT: "profile" } });
  expect(untimed(live.stderr).trimEnd().split("\n").sort()).toEqual([
    " 1 T T T T 0 main app.cjs:9",
    " 15 T T T T 0 fib app.cjs:3",
    " 2 T T T T 1 signIn app.cjs:4",
    " calls total self p50 p99 errors function",
  ]);
});

test.each([
  ["a busy loop", "for (;;) tick();", 200_000],
  [
    "a loop that calls nothing",
    'tick(); require("fs").writeFileSync("spinning", ""); for (;;);',
    0,
  ],
])("kill -9 in %s leaves the calls so far, and shows where it was", async (_, body, bytes) => {
  const cwd = await woven({
    "app.cjs": `function tick() {}\nfunction spin() { ${body} }\nfunction main() { spin(); }\nmain();`,
  });
  const env = { LOGWEAVE_FORMAT: "record", LOGWEAVE_OUT: "run.lwr" };
  const child = spawn(process.execPath, ["dist-traced/app.cjs"], { cwd, env });
  onTestFinished(() => child.kill("SIGKILL"));
  const path = join(cwd, "run.lwr");
  const isUnderWay = () =>
    bytes ? existsSync(path) && statSync(path).size > bytes : existsSync(join(cwd, "spinning"));
  while (!isUnderWay()) await sleep(5);
  child.kill("SIGKILL");
  await once(child, "exit");

  const rows = JSON.parse((await report(path, { format: "profile", json: true })).text).functions;
  const byName = Object.fromEntries(rows.map((row) => [row.name, row]));
  expect(byName).toMatchObject({
    main: { calls: 1, unfinished: 1 },
    spin: { calls: 1, unfinished: 1 },
  });
  expect(byName.tick.calls).toBeGreaterThan(bytes / 30);
});

test.each(["record", "json"])(
  "workers and child processes share a %s file and a clock",
  async (format) => {
    const cwd = await woven({
      "app.cjs": `
      const { fork } = require("node:child_process");
      const { once } = require("node:events");
      const { Worker, isMainThread } = require("node:worker_threads");
      function tick() {}
      function work(who) { for (let i = 0; i < 5000; i++) tick(); }
      if (!isMainThread) work("worker");
      else if (process.send) work("child");
      else {
        work("before");
        Promise.all([once(new Worker(__filename), "exit"), once(fork(__filename), "exit")]).then(() => work("after"));
      }`,
    });
    expect(await record(cwd, "app.cjs", { LOGWEAVE_FORMAT: format })).toMatchObject({
      status: 0,
      stderr: "",
    });
    const { calls, threads, warnings } = await readBack(join(cwd, "run.lwr"));
    const order = calls.filter(({ name }) => name === "work").map(({ args }) => args.who);
    expect([order[0], order.slice(1, 3).sort(), order[3]]).toEqual([
      "before",
      ["child", "worker"],
      "after",
    ]);
    expect(calls.filter(({ name }) => name === "tick")).toHaveLength(20_000);
    expect(threads).toHaveLength(3);
    expect(warnings).toEqual([]);
  },
);

test("recording survives replaced built-ins and an overflow of the stack", async () => {
  const cwd = await woven({
    "app.cjs": `
      function dive(n) { return dive(n + 1); }
      function after(text) { return [text]; }
      try { dive(0); } catch {}
      const trap = function () { process.exitCode = 9; };
      const typed = Object.getPrototypeOf(Uint8Array.prototype);
      Math.floor = JSON.stringify = typed.subarray = typed.set = String.prototype.charCodeAt = globalThis.Uint8Array = trap;
      Object.prototype.toJSON = trap;
      after("ü");`,
  });
  expect(await record(cwd, "app.cjs")).toMatchObject({ status: 0, stderr: "" });
  const { calls, warnings } = await readBack(join(cwd, "run.lwr"));
  expect(calls.at(-1)).toMatchObject({
    name: "after",
    parent: undefined,
    args: { text: "ü" },
    value: ["ü"],
  });
  expect(calls.filter(({ name }) => name === "dive").length).toBeGreaterThan(1000);
  expect(warnings).not.toContain("trace-cut");
});

test("a minified bundle and a plain build of one app make the same calls", async () => {
  const cwd = sandbox();
  await node([join(root, "fixtures/billing/build.js"), cwd]);
  const plain = {
    absWorkingDir: cwd,
    entryPoints: ["src/*.ts"],
    outdir: "plain",
    sourcemap: true,
    format: "esm",
  };
  buildSync(plain);
  writeFileSync(join(cwd, "plain/package.json"), '{"type":"module"}');
  for (const [build, main] of [
    ["dist", "main.mjs"],
    ["plain", "main.js"],
  ]) {
    await logweave([build, "--out", `dist-traced/${build}`], { cwd });
    await record(cwd, `${build}/${main}`, { LOGWEAVE_OUT: `${build}.lwr` });
  }
  const { text } = await diff(join(cwd, "dist.lwr"), join(cwd, "plain.lwr"));
  expect(text).toContain("plain.lwr (106 calls)\n\nThe runs made the same calls.");
});

browserTest("a page downloads its recording, and a worker hands over its own", async ({ page }) => {
  const cwd = await woven(
    {
      "index.html": '<script src="app.js"></script>',
      "app.js": 'function greet(name) { return "hello " + name; }\ngreet("page");',
      "worker.js":
        "function crunch(n) { return n * 2; }\ncrunch(21);\npostMessage(logweave.download());",
    },
    "--format",
    "record",
  );
  await page.goto(await serve(join(cwd, "dist-traced")));
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.evaluate("void logweave.download()"),
  ]);
  expect(download.suggestedFilename()).toBe("logweave.lwr");
  const [fromWorker] = await Promise.all([
    page.waitForEvent("download"),
    page.evaluate(`void (new Worker("worker.js").onmessage = ({ data }) =>
      Object.assign(document.createElement("a"), { href: URL.createObjectURL(data), download: "w.lwr" }).click())`),
  ]);
  const { calls, warnings } = await readBack(await download.path(), await fromWorker.path());
  expect(calls).toMatchObject([
    { name: "greet", args: { name: "page" }, value: "hello page" },
    { name: "crunch", value: 42 },
  ]);
  expect(warnings).toEqual([]);
});
