import { devNull } from "node:os";
import { expect, test } from "vitest";
import { paths, record, trace } from "./traced.js";

const SHOP = `
  class ValidationError extends Error {} class EmptyError extends ValidationError {}
  function plain(a) { return a; }
  function ruled(a) { return a; }
  function invalid(a) { throw new EmptyError("empty"); }
  function broken(a) { throw new Error("broken"); }
  for (const step of [plain, ruled, invalid, broken]) try { step(1); } catch {}`;
const weave = {
  rules: [
    { match: "ruled", level: "info", label: "SHOP" },
    { match: "invalid", throws: { ValidationError: "warn" } },
  ],
};

test.each([
  ["trace", ["plain 20 values", "ruled 30 values", "invalid 40 values", "broken 50 values"]],
  ["debug", ["plain 20", "ruled 30 values", "invalid 40", "broken 50"]],
  ["info", ["ruled 30 values", "invalid 40", "broken 50"]],
  ["warn", ["invalid 40", "broken 50"]],
  ["ERROR", ["broken 50"]],
  ["off", []],
])("at threshold %s", async (level, expected) => {
  const { calls } = await record(SHOP, { level }, { weave });
  expect(calls.map((call) => `${call.name} ${call.level}${call.args ? " values" : ""}`)).toEqual(
    expected,
  );
});

test("a json line has its documented keys", async () => {
  const { calls } = await record(SHOP, { only: "ruled" }, { weave });
  const number = expect.any(Number);
  expect(calls).toEqual([
    {
      v: 1,
      type: "call",
      level: 30,
      time: number,
      msg: "ruled",
      id: 1,
      parent: null,
      name: "ruled",
      file: "app.cjs",
      line: 4,
      label: "SHOP",
      args: { a: 1 },
      result: 1,
      ms: number,
      start: number,
      run: expect.any(String),
      pid: number,
    },
  ]);
  expect(Math.abs(calls[0].start + calls[0].ms - calls[0].time)).toBeLessThan(1.1);
  expect(Math.abs(Date.now() - calls[0].time)).toBeLessThan(120_000);
});

test("variables win over the copy's defaults, and logweave over both", async () => {
  const { calls, stdout } = await record(
    `function a(n) {} function b(n) {} const both = (n) => { a(n); b(n); };
    both(1); logweave.only = "b"; both(2); logweave.level = "off"; both(3);
    logweave.configure({ level: undefined, only: undefined, values: false }); both(4);
    console.log(logweave.level, logweave.only, Object.keys(globalThis).includes("logweave"));`,
    { level: "trace", only: "a" },
    { weave: { level: "off" } },
  );
  expect(paths(calls)).toEqual(["a(1)", "b(2)", "a()"]);
  expect(stdout).toBe("trace [ 'a' ] false\n");
});

test("a copy that is off leaves the process alone until it is switched on", async () => {
  const { stdout, text } = await trace(
    `function work() {} work(); console.log(process.listenerCount("exit")); logweave.level = "debug"; work();`,
    { level: "off" },
  );
  expect(stdout).toBe("0\n");
  expect(text).toBe("work(…)  0 ms  app.cjs:1\n");
});

test("a bad setting is named with its remedy, and the program goes on", async () => {
  const { text } = await trace(`logweave.sample = 2; (function work() {})();`, {
    level: "loud",
    depth: "1.5",
    values: "maybe",
  });
  expect(text.split("\n")).toEqual([
    `logweave: LOGWEAVE_LEVEL cannot be "loud", so it is ignored. Use one of trace, debug, info, warn, error, off, or a list such as "warn,Billing.*=debug".`,
    `logweave: LOGWEAVE_VALUES cannot be "maybe", so it is ignored. Use on, off or full.`,
    `logweave: LOGWEAVE_DEPTH cannot be "1.5", so it is ignored. Use a whole number.`,
    `logweave: logweave.sample cannot be "2", so it is ignored. Use a number from 0 to 1.`,
    "work()  0 ms  app.cjs:1",
    "",
  ]);
});

test("once hundreds of functions are muted, others mute sooner, unless muteAfter is set", async () => {
  const names = Array.from({ length: 302 }, (_, index) => `f${index}`);
  const source = names.map((f) => `function ${f}() {} for (let i = 0; i < 60; i++) ${f}();`);
  const counts = async (settings) =>
    (await trace(source.join("\n"), settings)).text.match(/(?<=muted after )\d+/g).slice(298);
  expect(await counts({})).toEqual(["50", "50", "10", "10"]);
  expect(await counts({ muteAfter: 50 })).toEqual(["50", "50", "50", "50"]);
});

test("a hot function mutes itself, says so, and still reports its throws", async () => {
  const source = `function hot(i) { if (i === 50) throw "sync"; }
    async function warm(i) { if (i === 50) throw "async"; }
    function main() { for (let i = 0; i < 99; i++) try { hot(i); } catch {} for (let i = 0; i < 99; i++) warm(i).catch(Boolean); } main();`;
  expect((await trace(source, { muteAfter: 1 })).text.split("\n")).toEqual([
    "main()  #1  app.cjs:3",
    "│ hot(i=0)  0 ms  app.cjs:1",
    "│ • hot is muted after 1 call; its throws still show  app.cjs:1",
    '│ hot(…) ! "sync"  muted  app.cjs:1',
    "│ warm(i=0)  0 ms  app.cjs:2",
    "│ • warm is muted after 1 call; its throws still show  app.cjs:2",
    '│ warm(…) ! "async"  0 ms  app.cjs:2',
    "└  0 ms",
    "",
  ]);
  expect((await record(source, { muteAfter: 1 })).calls).toHaveLength(199);
});

test("repeats fold, and no throw is folded away", async () => {
  const { text } = await trace(
    `function same() {} function step(i) { if (i === 900) throw i; }
    for (let i = 0; i < 4812; i++) same();
    for (let i = 0; i < 901; i++) try { step(i); } catch {}`,
    { muteAfter: 0 },
  );
  expect(text.replaceAll("  0 ms  app.cjs:1", "").split("\n")).toEqual([
    "same() × 4,812",
    ...[0, 1, 2, 3, 4].map((i) => `step(i=${i})`),
    "step(…) × 895",
    "step(i=900) ! 900",
    "",
  ]);
});

const NEST = `function leaf(i) {} async function middle(i) { await 0; leaf(i); } function top(i) { middle(i); }`;

test("depth cuts the tree, also across await", async () => {
  expect(paths((await record(`${NEST} top(1);`, { depth: 1 })).calls)).toEqual(["top(1)"]);
  expect(paths((await record(`${NEST} top(1);`, { depth: 2 })).calls)).toEqual([
    "top(1)",
    "top(1) > middle(1)",
  ]);
});

test("sample keeps or leaves whole call trees", async () => {
  const { calls } = await record(`${NEST} for (let i = 0; i < 1000; i++) top(i);`, { sample: 0.2 });
  const of = (name) => calls.filter((call) => call.name === name).map(({ args }) => args.i);
  expect(of("leaf")).toEqual(of("top"));
  expect(of("top").length).toBeGreaterThan(100);
  expect(of("top").length).toBeLessThan(300);
});

test("slowerThan shows slow calls under their callers", async () => {
  const { text } = await trace(
    `function quick() {} function slow() { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 310); }
    function main() { quick(); slow(); quick(); } main();`,
    { slowerThan: 300 },
  );
  expect(text).toBe("main()  #1  app.cjs:2\n│ slow()  0 ms  app.cjs:1\n└  0 ms\n");
});

test("the flight recorder speaks only when an error escapes", async () => {
  const source = (ending) => `function step(i) {} function fail() { throw "no"; }
    function main() { try { fail(); } catch {} for (let i = 0; i < 500; i++) step(i); } main(); ${ending}`;
  expect((await trace(source(""), { flight: 3 })).stderr).toBe("");
  expect(paths((await record(source("try { fail(); } catch {}"), { flight: 3 })).calls)).toEqual([
    "main()",
    "main() > step(499)",
    "fail()",
  ]);
  expect(paths((await record(source("null.x;"), { flight: 2 })).calls)).toEqual([
    "main()",
    "main() > step(499)",
  ]);
});

test.each([
  ["loop", { format: "json", values: "off" }],
  ["again", { format: "record" }],
])(
  "memory stays flat under abandoned generators and an endless chain through %s",
  async (next, settings) => {
    const { stdout } = await trace(
      `function* idle() { yield; }
    const used = () => (gc(), process.memoryUsage().heapUsed); let before;
    function again(n) { loop(n); }
    async function loop(n) {
      await 0; idle().next();
      if (n === 60_000) before = used();
      if (n < 160_000) ${next}(n + 1); else console.log(used() - before);
    }
    loop(0);`,
      { ...settings, out: devNull },
      { flags: ["--expose-gc"] },
    );
    expect(Number.parseInt(stdout)).toBeLessThan(2_000_000);
  },
);

test("a pattern in LOGWEAVE_ONLY that matches nothing causes one warning at exit", async () => {
  const { stderr } = await trace(`function main() {} function idle() {} main();`, {
    only: "Main,idle",
  });
  expect(stderr).toBe(
    'logweave: LOGWEAVE_ONLY has "Main", which matches no function that this thread loaded. A pattern is a whole name, in its own letter case, such as "Cart.add" or "Cart.*".\n',
  );
});
