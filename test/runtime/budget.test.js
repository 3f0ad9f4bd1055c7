import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { withTrace } from "../../src/report/read/open-trace.js";
import { idOf, isCut } from "../../src/trace/cut-values.js";
import { MASKED } from "../../src/trace/records.js";
import { diff } from "../report/support.js";
import { record, trace } from "./traced.js";

async function recorded(source, settings, options) {
  const run = await trace(source, { format: "record", out: "run.lwr", ...settings }, options);
  expect(run).toMatchObject({ status: 0, stderr: "" });
  const path = join(run.folder, "run.lwr");
  const calls = [];
  await withTrace([path], (it) => it.play({ start: (call) => calls.push(call) }, { values: true }));
  const named = (name) => calls.filter(({ site }) => site.name === name);
  return { ...run, path, calls, named };
}

/** Counting from 1. */
const deepAmong = (calls, param) =>
  calls.flatMap(({ args }, at) => (isCut(args[param]) ? [] : [at + 1]));

const SHOP = `class Cart { items = [{ cents: 1 }]; }
  const cart = new Cart();
  function add(cart, count, note, done) { cart.count = count; return cart.items; }
  function named(cart) {}
  function pay(cart, fails) { cart.state = "paying"; if (fails) throw new Error("declined"); }
  function inJob(cart) {}
  function done() {}
  class Shop extends Cart { open() { function greet(cart) {} for (let n = 0; n < 6; n++) greet(cart); } }
  new Shop().open();
  function log(level, ...parts) { if (parts[1] === 7) throw level; }
  for (let n = 1; n <= 7; n++) try { log("info", "count", n, { n }); } catch {}
  for (let n = 1; n <= 70; n++) { add(cart, n, n % 2 ? "odd" : "é".repeat(300), done); named(cart); }
  for (let n = 1; n <= 10; n++) try { cart.state = "open"; pay(cart, n === 9); } catch {}
  for (const name of ["a", "b"]) logweave.request(name, () => { for (let n = 0; n < 7; n++) inJob(cart); });`;
const weave = { rules: [{ match: "named", level: "info" }] };

describe("the value budget", () => {
  test("cuts a function's later calls, and says so", async () => {
    const [{ calls, named, path }, again] = await Promise.all([
      recorded(SHOP, {}, { weave }),
      recorded(SHOP, {}, { weave }),
    ]);
    const adds = named("add");
    expect(deepAmong(adds, "cart")).toEqual([1, 2, 3, 4, 5, 16, 64]);
    expect(adds[15].args.cart).toEqual({ $class: "Cart", items: [{ cents: 1 }], count: 15 });
    const cart = { $type: "cut", $class: "Cart", $id: idOf(adds[0].args.cart) };
    const done = { $type: "function", value: "done" };
    expect(adds[6].args).toEqual({ cart, count: 7, note: "odd", done });
    expect(adds[7].args.note).toBe(`${"é".repeat(200)}… (100 more)`);
    const items = { $type: "cut", $class: "Array", $id: idOf(adds[0].args.cart.items) };
    expect(adds[6].value).toEqual(items);
    expect(items.$id).not.toBe(cart.$id);

    expect(
      named("log")
        .slice(5)
        .map(({ args }) => args.parts),
    ).toMatchObject([
      ["count", 6, { $type: "cut", $class: "Object" }],
      ["count", 7, { $type: "cut", atThrow: { n: 7 } }],
    ]);

    // What the weave notes of a function's class is no rule.
    expect(
      deepAmong(
        calls.filter(({ site }) => site.name.endsWith("greet")),
        "cart",
      ),
    ).toEqual([1, 2, 3, 4, 5]);
    expect(deepAmong(named("named"), "cart")).toHaveLength(70);
    expect(deepAmong(named("inJob"), "cart")).toEqual([1, 2, 3, 4, 5, 8, 9, 10, 11, 12]);
    // The copy shows the cart as it was at the throw, so it does not pass for the argument.
    expect(named("pay")[7].args.cart).toEqual(cart);
    expect(named("pay")[8].args.cart).toMatchObject({ ...cart, atThrow: { state: "paying" } });

    const values = ({ named }) => named("add").map(({ args, value }) => [args, value]);
    expect(values(again)).toEqual(values({ named }));
    expect(await diff(path, again.path)).toMatchObject({ areSame: true });
  });

  test("leaves full values, json and a condition's function whole", async () => {
    const [full, json, watched] = await Promise.all([
      recorded(SHOP, { values: "full" }),
      record(SHOP),
      recorded(SHOP, { when: "add: count > 0" }),
    ]);
    expect(deepAmong(full.named("add"), "cart")).toHaveLength(70);
    expect(deepAmong(watched.named("add"), "cart")).toHaveLength(70);
    const args = (calls) => calls.map((call) => call.args);
    expect(args(json.calls.filter(({ name }) => name === "add"))).toEqual(args(full.named("add")));
  });

  test("applies to the flight recorder, which copies what the call that threw was given", async () => {
    const { text } = await trace(
      `function pay(cart, n) { if (n === 9) throw new Error("declined"); }
      function all() { for (let n = 1; ; n++) pay({ n }, n); }
      all();`,
      { flight: 3 },
    );
    expect(text).toMatch(/pay\(cart=#\d+\{…\}, n=8\)/);
    expect(text).toMatch(/pay\(cart=#\d+\{…\} \(at the throw: \{n: 9\}\), n=9\)/);
  });
});

/** Each passes a secret to `send`, after it was only ever inside objects that were cut. */
const LEAKS = {
  "a new object": `pass({ password: S }); send(S)`,
  "deep inside one": `pass({ a: [{ b: new Map([["apiKey", S]]) }] }); send(S)`,
  "a URL in one": `pass({ url: "db://ada:" + S + "@host" }); send(S)`,
  "a header in a list": `pass([["Authorization", S]]); send("got " + S)`,
  "a rest parameter": `passAll("--password", S); send(S)`,
  "the far end of a string": `pass("x ".repeat(300) + "password=" + S); send(S)`,
  "a result": `send(give(() => ({ secret: S })).secret)`,
  "a field that is deleted at once": `const o = { token: S }; pass(o); delete o.token; send(S)`,
  "a number": `pass({ pin: 73915824 }); send(73915824)`,
  "an old object, changed": `const o = old(); o.password = S; pass(o); send(S)`,
  "an old object's child": `const o = old(); o.inner.password = S; pass(o); send(S)`,
  "an old object in a new one": `const o = old(); o.password = S; pass({ o }); send(S)`,
  "an old result": `const o = old(); o.password = S; send(give(() => o).password)`,
  "a caller's, many objects ago": `const o = old(); o.password = S; hold(o, () => { crowd(); send(S); })`,
  "a new field, many objects ago": `const o = old(); crowd(); o.password = S; pass(o); crowd(); send(S)`,
  "an empty field, many objects ago": `const o = old(); o.token = null; pass(o); crowd(); o.token = S; pass(o); crowd(); send(S)`,
  "a secret that is replaced": `const o = { password: "first-" + S.length }; pass(o); o.password = S; pass(o); o.password = 0; send(S)`,
  "a deep copy": `const o = old(); o.password = S; pass(o); rare({ text: S })`,
  "an error": `const o = old(); o.password = S; pass(o); try { fail(S); } catch {}`,
  "a later turn": `const o = old(); o.password = S; pass(o); await sleep(60); send(S)`,
  "a waiting caller's": `const o = old(); o.password = S; await wait(o, 60, () => S)`,
};

test("a secret that was only inside cut objects is masked as it is with full values", async () => {
  const secretOf = (at) => `sword${at + 10}fish`;
  const cases = Object.values(LEAKS).map(
    (code, at) => `{ const S = "${secretOf(at)}"; ${code}; reset(); }`,
  );
  const source = `const sleep = require("node:timers/promises").setTimeout;
    function pass(value) {}
    function passAll(...values) {}
    function send(text) {}
    function rare(value) {}
    function give(make) { return make(); }
    function hold(value, then) { then(); }
    function fail(text) { throw new Error("no " + text); }
    async function wait(value, ms, text) { await sleep(ms); crowd(); send(text()); }
    const others = Array.from({ length: 40 }, () => ({}));
    const crowd = () => others.forEach((other) => pass(other));
    const reset = () => pass("new text " + Math.random());
    const old = () => { const o = { inner: {} }; pass(o); pass(o); reset(); return o; };
    (async () => {
      for (let n = 0; n < 1100; n++) { pass(n); passAll(); send(n); give(() => n); hold(n, () => {}); }
      for (let n = 0; n < 5; n++) await wait(n, 0, () => n);
      crowd();
      ${cases.join("\n")}
    })();`;
  const only = "pass,passAll,send,rare,give,hold,fail,wait";
  const runs = await Promise.all(
    ["full", "on"].map((values) => recorded(source, { values, only })),
  );
  for (const { path, named } of runs) {
    const bytes = readFileSync(path, "latin1");
    expect(Object.keys(LEAKS).filter((_, at) => bytes.includes(secretOf(at)))).toEqual([]);
    const sent = named("send").map(({ args }) => args.text);
    expect(sent).not.toContain(73915824);
    expect(sent.filter((text) => `${text}`.includes(MASKED))).toHaveLength(cases.length - 2);
  }
  const objects = runs[1].named("pass").filter(({ args }) => typeof args.value === "object");
  expect(deepAmong(objects, "value")).toEqual([]);
});

test("an object whose keys cannot be listed, or are millions, loses no call when others crowd it out", async () => {
  const { named } = await recorded(
    `function pass(value) {}
    import * as loading from "./app.mjs";
    const all = [loading, new Uint8Array(2e7), ...Array.from({ length: 20 }, () => ({}))];
    for (let n = 0; n < 20; n++) pass(n);
    for (let turn = 0; turn < 3; turn++) for (const value of all) pass(value);
    export let late;`,
    { only: "pass" },
    { name: "app.mjs", flags: ["--max-old-space-size=100"] },
  );
  expect(named("pass")).toHaveLength(20 + 3 * 22);
});

test("objects that were cut are let go", async () => {
  const { stdout } = await recorded(
    `function pass(value) { return value; }
    const references = [];
    for (let n = 0; n < 30; n++) {
      const value = { n };
      references.push(new WeakRef(value));
      pass(pass(value));
    }
    (function check(tries) {
      gc();
      const alive = references.filter((reference) => reference.deref()).length;
      if (tries && alive) setTimeout(check, 30, tries - 1);
      else console.log(alive);
    })(20);`,
    { only: "pass" },
    { flags: ["--expose-gc"] },
  );
  expect(stdout).toBe("0\n");
});
