import { expect, test } from "vitest";
import { sandbox } from "../support/sandbox.js";
import { forAnyRun } from "./arbitrary-calls.js";
import { call, diff, error, jsonOf, recordingOf, saved } from "./support.js";

const none = { args: {} };
const compare = (a, b, request, about) =>
  diff(saved(recordingOf(a, about)), saved(recordingOf(b, about)), request);
const verdict = async (...given) => (await compare(...given)).text.split("\n")[3];

const shop = (price, ...more) => [
  call(
    "checkout",
    0,
    10 + price,
    { args: { user: "ann" }, result: price },
    call("log", 1, 2, none),
    call(
      "total",
      3,
      6,
      { ...none, result: price },
      call("lookUp", 4, 5, { args: { item: "tea" }, result: { offers: [{ price }] } }),
    ),
    ...more,
  ),
];

test("it shows the first call that differs, the path to it, the value, and what changed most", async () => {
  const { areSame, text } = await compare(shop(4), shop(9, call("log", 7, 8, none)));
  expect(areSame).toBe(false);
  expect(text.replace(/\S*run\.lwr/g, "run.lwr").split("\n")).toEqual([
    "- run.lwr (4 calls)",
    "+ run.lwr (5 calls)",
    "",
    "The runs part where lookUp returns another result.",
    "",
    '  checkout(user="ann")  app.js:1',
    "  │ total()  app.js:3",
    '- │ │ lookUp(item="tea") = {offers: [{price: 4}]}  app.js:4',
    '+ │ │ lookUp(item="tea") = {offers: [{price: 9}]}  app.js:4',
    "",
    "  result.offers[0].price: 4 → 9",
    "",
    "Calls that changed most",
    "      first     second     change  function",
    "          1          2         +1  log",
    "",
    "Self time that changed most",
    "      first     second     change  function",
    "    10.0 ms    14.0 ms   +4.00 ms  checkout",
    "    1.00 ms    2.00 ms   +1.00 ms  log",
    "",
  ]);
});

const inMain = (...callees) => [call("main", 0, 20, none, ...callees)];
const f = (more, end = 2) => call("f", 1, end, { ...none, ...more });
const g = call("g", 3, 4, none);

test.each([
  ["f gets other arguments", [f({ args: { n: 1 } })], [f({ args: { n: "1" } })]],
  ["f throws another error", [f({ error: error("a") })], [f({ error: error("b") })]],
  ["f returns in the first and throws in the second", [f()], [f({ error: error("b") })]],
  ["f returns in the first and never ends in the second", [f()], [f({}, null)]],
  ["the first calls f and the second calls g", [f(), g], [g, call("f", 5, 6, none)]],
  ["only the first calls g", [f(), g], [f()]],
  ["only the second calls g", [f()], [f(), g]],
])("the runs part where %s", async (sentence, a, b) => {
  expect(await verdict(inMain(...a), inMain(...b))).toBe(`The runs part where ${sentence}.`);
});

const SAME = "The runs made the same calls.";
const request = (id, start, result = id) =>
  call(
    "handle",
    start,
    start + 10,
    { args: { id }, async: true },
    call("query", start + 1, start + 5, { args: { id }, result, async: true }),
  );

test("times, ids, stacks, parameter names and the order of async work do not count", async () => {
  expect(await verdict([request(1, 0), request(2, 2)], [request(2, 0), request(1, 30)])).toBe(SAME);
  const thrown = (name, stack) => [f({ args: { [name]: 1 }, error: error("no", { stack }) })];
  expect(await verdict(thrown("a", "at one"), thrown("b", "at two"))).toBe(SAME);
});

test("linked callbacks may come in any order", async () => {
  const waiting = (first, second) => [
    call("main", 0, 9, { ...none, async: true }, call(first, 1, 2, none), call(second, 3, 4, none)),
  ];
  expect(await verdict(waiting("f", "g"), waiting("g", "f"), {}, { link: true })).toBe(SAME);
  expect(await verdict(waiting("f", "g"), waiting("g", "f"))).not.toBe(SAME);
});

test("among reordered requests, like is compared with like, and the earliest difference wins", async () => {
  const slow = (result) => call("slow", 0, 99, { ...none, result, async: true });
  const { text } = await compare(
    [slow(1), request(1, 1), request(2, 3)],
    [slow(2), request(2, 1, "other"), request(1, 3)],
  );
  expect(text).toContain('- │ query(id=2) = 2  app.js:3\n+ │ query(id=2) = "other"  app.js:3\n');
});

test("names, functions and all values can be left out of the comparison", async () => {
  const run = (at) => inMain(f({ args: { at, n: 1 }, result: { user: { at } } }));
  expect(await verdict(run(1), run(2))).not.toBe(SAME);
  for (const flags of [{ ignore: ["at"] }, { skip: ["f"] }, { values: false }, { depth: 1 }]) {
    expect(await verdict(run(1), run(2), flags)).toBe(SAME);
  }
});

test("a run without values is compared by its calls, with a warning", async () => {
  const { areSame, warnings } = await compare([f({ result: 1 })], [call("f", 1, 2)]);
  expect(areSame).toBe(true);
  expect(warnings.map(({ code }) => code)).toEqual(["values-not-compared"]);
});

test("a path of 20,000 callers is walked, and shown by its ends", async () => {
  const chain = (result) => {
    const line = (id) =>
      JSON.stringify({
        v: 1,
        type: "call",
        time: 0,
        id,
        parent: id - 1 || null,
        name: "f",
        args: {},
        result: id === 20_000 ? result : 0,
      });
    return saved(Array.from({ length: 20_000 }, (_, at) => line(20_000 - at)).join("\n"));
  };
  const { text } = await diff(chain(1), chain(2));
  expect(text).toContain("… 19,983 more callers");
  expect(text).toContain("result: 1 → 2");
});

test("any run equals itself in the other format, and differs once one argument does", () => {
  const folder = sandbox();
  return forAnyRun(async ({ roots }) => {
    const recording = saved(recordingOf(roots), "a", folder);
    expect((await diff(recording, saved(jsonOf(roots), "b", folder))).areSame).toBe(true);
    const changed = structuredClone(roots);
    let deepest = changed.at(-1);
    while (deepest.callees.length > 0) deepest = deepest.callees.at(-1);
    deepest.args.text += "changed";
    expect((await diff(recording, saved(jsonOf(changed), "b", folder))).areSame).toBe(false);
  });
});

test("a filter that leaves nothing of either run is an error, not a match", async () => {
  await expect(compare(shop(4), shop(9), { functions: ["chekout"] })).rejects.toMatchObject({
    code: "no-call-selected",
    exitStatus: 2,
  });
});
