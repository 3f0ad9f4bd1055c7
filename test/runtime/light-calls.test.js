// Most calls take a shorter way through the tracer, and must leave the same trace.
import { expect, test } from "vitest";
import { record } from "./traced.js";

const APP = `
  function leaf(n) { return { n }; }
  function boom(n) { throw new Error("bad " + n); }
  function caught() { try { boom(1); } catch {} return leaf(2); }
  function say() { leaf(3); console.warn("hello"); leaf(4); }
  function* count() { leaf(5); yield 1; yield* [leaf(6)]; }
  function iterate() { for (const n of count()) leaf(n); }
  async function wait() { leaf(7); await 0; middle(leaf); }
  function refuse() { return Promise.reject(new Error("no")); }
  function settle() { let done; const promise = middle(() => new Promise((resolve) => (done = resolve))); done(); leaf(8); return promise; }
  function job() { logweave.request("job", () => middle(leaf)); leaf(9); }
  function middle(work) { return work(0); }
  function deep(n) { return n ? deep(n - 1) : leaf(0); }
  function quit() { leaf(10); process.exit(); }
  (async function main() {
    for (const work of [caught, say, iterate, wait, refuse, settle, job, boom, () => deep(5), quit])
      try { await middle(() => middle(work)); } catch {}
  })();`;
const weave = { rules: [{ call: "console.*", reroute: true }] };

const outline = ({ records }) =>
  records.map(({ type, id, parent, request, name, level, async, error, args, result }) =>
    JSON.stringify([type, id, parent, request, name, level, async, error?.message, args, result]),
  );

const SETTINGS = [{}, { depth: 6 }, { values: "off" }];

test.each(SETTINGS)("the trace is as it is by the longer way, under %j", async (settings) => {
  // No call is light under a condition, and this one holds for all.
  const [light, full] = await Promise.all(
    [{}, { when: "*" }].map((way) => record(APP, { ...way, ...settings }, { weave })),
  );
  expect(outline(full).length).toBeGreaterThan(50);
  expect(outline(light)).toEqual(outline(full));
});

test("after the stack overflows, no call is left open and the next has its true parent", async () => {
  const { calls } = await record(
    `function down() { down(); } function after() {}
    function attempt() { try { down(); } catch {} after(); }
    (function main() { attempt(); })();`,
    { values: "off" },
    { flags: ["--stack-size=150"] },
  );
  const named = (name) => calls.filter((call) => call.name === name);
  expect(new Set(calls.map(({ type }) => type))).toEqual(new Set(["call"]));
  expect(named("after")[0].parent).toBe(named("attempt")[0].id);
  expect(named("down").length).toBeGreaterThan(100);
  expect(named("down").filter(({ error }) => !error)).toEqual([]);
});
