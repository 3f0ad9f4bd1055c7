import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { bothWays, record, trace } from "./traced.js";

const SHOW = "function show(value) {}\n";
const only = { weave: { functions: ["show"] } };

/** An expression, its snapshot, and its text. */
const CASES = [
  [`{ a: [1, "x", null, true] }`, { a: [1, "x", null, true] }, `{a: [1, "x", null, true]}`],
  [`{ a: undefined }`, { a: { $type: "undefined" } }, `{a: undefined}`],
  [`NaN`, { $type: "number", value: "NaN" }, `NaN`],
  [`-0`, { $type: "number", value: "-0" }, `-0`],
  [`-Infinity`, { $type: "number", value: "-Infinity" }, `-Infinity`],
  [`12n`, { $type: "bigint", value: "12" }, `12n`],
  [`Symbol("s")`, { $type: "symbol", value: "Symbol(s)" }, `Symbol(s)`],
  [`Math.max`, { $type: "function", value: "max" }, `ƒ max`],
  [
    `new Date(0)`,
    { $type: "Date", value: "1970-01-01T00:00:00.000Z" },
    `Date(1970-01-01T00:00:00.000Z)`,
  ],
  [`new Date(NaN)`, { $type: "Date", value: "Invalid Date" }, `Date(Invalid Date)`],
  [`/a+/gi`, { $type: "RegExp", value: "/a+/gi" }, `/a+/gi`],
  [
    `new URL("http://a.test/b")`,
    { $type: "URL", value: "http://a.test/b" },
    `URL(http://a.test/b)`,
  ],
  [
    `new Map([["k", 1]])`,
    { $type: "Map", $class: "Map", size: 1, value: [["k", 1]] },
    `Map{"k" => 1}`,
  ],
  [
    `new (class Ids extends Set {})([1])`,
    { $type: "Set", $class: "Ids", size: 1, value: [1] },
    `Ids{1}`,
  ],
  [
    `Buffer.from("ab")`,
    { $type: "TypedArray", $class: "Buffer", size: 2, value: [97, 98] },
    `Buffer[97, 98]`,
  ],
  [`new ArrayBuffer(8)`, { $type: "ArrayBuffer", size: 8 }, `ArrayBuffer(8)`],
  [`Promise.resolve()`, { $type: "Promise" }, `<Promise>`],
  [`new Proxy({}, {})`, { $type: "proxy" }, `<proxy>`],
  [`{ get a() { return 1; } }`, { a: { $type: "getter" } }, `{a: <getter>}`],
  [`new (class Cart { n = 1 })()`, { $class: "Cart", n: 1 }, `Cart{n: 1}`],
  [`new (class Map { n = 1 })()`, { $class: "Map", n: 1 }, `Map{n: 1}`],
  [`new (class Date { n = 1 })()`, { $class: "Date", n: 1 }, `Date{n: 1}`],
  [`new (class t { n = 1 /*=Cart*/})()`, { $class: "Cart", n: 1 }, `Cart{n: 1}`],
  [`Object.assign(Object.create(null), { a: 1 })`, { a: 1 }, `{a: 1}`],
  [`((a) => (a.me = a))({})`, { me: { $type: "circular" } }, `{me: <circular>}`],
  [`((a) => [a, a])({})`, [{}, {}], `[{}, {}]`],
  [
    `{ $type: 1, $$more: 2, $gt: 3 }`,
    { $$type: 1, $$$more: 2, $gt: 3 },
    `{$type: 1, $$more: 2, $gt: 3}`,
  ],
  [`JSON.parse('{"__proto__":1}')`, JSON.parse('{"__proto__":1}'), `{__proto__: 1}`],
  [`"a\\n\\x1b[31m\\x9b\\u2028"`, "a\n\x1b[31m\x9b\u2028", `"a\\n\\u001b[31m\\u009b\\u2028"`],
  [`{ "a\\nb": 1 }`, { "a\nb": 1 }, `{a\\nb: 1}`],
  [
    `new RangeError("far")`,
    { $type: "Error", name: "RangeError", message: "far" },
    `RangeError: far`,
  ],
  [
    `new DOMException("gone", "AbortError")`,
    { $type: "Error", name: "AbortError", message: "gone" },
    `AbortError: gone`,
  ],
];

test("each kind of value has its snapshot and its text", async () => {
  const source = SHOW + CASES.map(([code]) => `show(${code});`).join("\n");
  const [{ calls }, { stderr }] = await Promise.all([
    record(source, {}, only),
    trace(source, { format: "lines" }, only),
  ]);
  expect(calls.map(({ args }) => args.value)).toEqual(CASES.map(([, snapshot]) => snapshot));
  const texts = [...stderr.matchAll(/show\(value=(.*)\) {2}app/g)].map((match) => match[1]);
  expect(texts).toEqual(CASES.map(([, , text]) => text));
});

test("values are those of the time of the call", async () => {
  const { calls } = await record(
    `function grow(list) { list.push(2); return list; } grow([1]).push(3);`,
  );
  expect(calls).toMatchObject([{ args: { list: [1] }, result: [1, 2] }]);
});

test("huge values are bounded, and say what is left out", async () => {
  const { calls, stderr } = await record(
    `${SHOW}show("x".repeat(1e7)); show(new Array(1e6).fill(0)); show(new Uint8Array(1e7));
    show(Object.fromEntries(Array.from({ length: 1e4 }, (_, i) => ["k" + i, i])));
    let deep = {}; for (let i = 0; i < 1e5; i++) deep = { deep }; show(deep);
    let wide = 1; for (let i = 0; i < 9; i++) wide = new Array(100).fill(wide); show(wide);
    let error = new Error("0"); for (let i = 0; i < 99; i++) error = new AggregateError(Array(99).fill(error), "", { cause: error }); show(error);`,
    {},
    only,
  );
  const [text, list, bytes, object, deep] = calls.map(({ args }) => args.value);
  expect(text).toBe(`${"x".repeat(1000)}… (9999000 more)`);
  expect(list.slice(29)).toEqual([0, { $more: 999_970 }]);
  expect(bytes.size).toBe(1e7);
  expect(object.$more).toBe(9970);
  expect(deep.deep.deep.deep.deep.deep).toEqual({ $more: 1 });
  expect(stderr.length).toBeLessThan(200_000);
});

test("taking values runs none of the program's code", async () => {
  const { plain, traced } = await bothWays(
    `const ran = [];
    const spy = (name) => () => (ran.push(name), "x");
    const traps = new Proxy({}, { get: (_, trap) => (...args) => (ran.push(trap), Reflect[trap](...args)) });
    const proxy = new Proxy({}, traps);
    const revoked = Proxy.revocable({}, {}); revoked.revoke();
    const sly = { toJSON: spy("toJSON"), toString: spy("toString"), valueOf: spy("valueOf"),
      [Symbol.iterator]: spy("iterator"), [Symbol.toPrimitive]: spy("primitive"),
      [Symbol.for("nodejs.util.inspect.custom")]: spy("inspect") };
    const getters = (target, ...keys) => (keys.forEach((key) =>
      Object.defineProperty(target, key, { get: spy(String(key)), enumerable: true })), target);
    class Named {} getters(Named, "name"); getters(Named.prototype, Symbol.toStringTag);
    class Sized extends Map {} getters(Sized.prototype, "size", "entries", "forEach");
    const values = [proxy, revoked.proxy, Object.create(proxy), new Proxy(Map, traps), { proxy }, sly,
      getters({}, "a", "constructor", "then", "password"), getters([], 0), new Named(), new Sized([[sly, proxy]]),
      getters(new Error("x"), "name", "message", "stack", "cause", "response", "errors"),
      Object.assign(new Error(), { message: sly, response: proxy, config: proxy }),
      getters(/a/, "source", "flags", "global"), getters(new Date(), "toISOString"), { token: proxy }];
    Error.prepareStackTrace = spy("prepareStackTrace");
    function pass(value) { return value; }
    function fail(value) { throw value; }
    function reject(value) { return Promise.reject(value); }
    for (const value of values) { pass(value); try { fail(value); } catch {} reject(value).catch(Boolean); }
    setTimeout(() => console.log(ran.join()), 30);`,
    {},
    { weave: { functions: ["pass", "fail", "reject"] } },
  );
  expect(traced.stdout).toBe(plain.stdout);
  expect(traced.calls).toHaveLength(45);
});

test("a thrown error's stack is shown, yet stays for the program to write first", async () => {
  const { plain, traced } = await bothWays(`
    function fail() { throw new Error("first"); }
    try { fail(); } catch (error) { error.message = "second"; console.log(error.stack.split("\\n")[0]); }
    try { fail(); } catch (error) { Error.prepareStackTrace = (_, frames) => frames[0].getFunctionName(); console.log(error.stack); }`);
  expect(traced.stdout).toBe(plain.stdout);
  expect(traced.calls[0].error.stack).toMatch(/^Error: first\n {4}at fail \(.*app\.cjs:2:/);
});

test("an error has its causes and members, and its stack where it is first seen", async () => {
  const { records } = await record(`
    class CardError extends Error { code = "E_CARD"; }
    function inner() { throw new CardError("declined", { cause: new AggregateError([new TypeError("a"), 7], "all") }); }
    function outer() { inner(); }
    try { outer(); } catch {}`);
  const bare = {
    $type: "Error",
    name: "CardError",
    message: "declined",
    code: "E_CARD",
    cause: {
      $type: "Error",
      name: "AggregateError",
      message: "all",
      errors: [{ $type: "Error", name: "TypeError", message: "a" }, 7],
    },
  };
  const stack = expect.stringContaining("at inner");
  expect(records[0].error).toMatchObject({ ...bare, stack, cause: { stack } });
  expect(records[1].error).toEqual(bare);
});

test("an axios error shows status and body, and none of the request's secrets", async () => {
  const axios = JSON.stringify(createRequire(import.meta.url).resolve("axios"));
  const source = `
    const server = require("http").createServer((request, response) => {
      response.writeHead(403, { "content-type": "application/json" });
      response.end(JSON.stringify({ reason: "bad " + request.headers.authorization.slice(7) }));
    });
    async function show() {
      await require(${axios}).get("http://127.0.0.1:" + server.address().port, { proxy: false, headers: { Authorization: "Bearer abc123xyz" } });
    }
    server.listen(0, "127.0.0.1", () => show().catch(() => { server.close(); server.closeAllConnections(); }));`;
  const [{ calls, stderr }, { text }] = await Promise.all([
    record(source, {}, only),
    trace(source, {}, only),
  ]);
  expect(calls[0].error).toMatchObject({
    name: "AxiosError",
    status: 403,
    body: { reason: "bad XXXMASKEDXXX" },
  });
  expect(stderr).not.toContain("abc123xyz");
  expect(text).toContain(
    `! AxiosError: Request failed with status code 403 {status: 403, body: {reason: "bad XXXMASKEDXXX"}`,
  );
});

const ACCOUNT = `
  class Money { cents = 150; currency = "EUR"; toString() { return "1.50 EUR"; } }
  class Account { id = 7; owner = null; history = []; pay(amount, note, avatar) { return amount; } }
  new Account().pay(new Money(), null, "png");`;
const pay = async (rule, settings, trace) =>
  (
    await record(ACCOUNT, settings, {
      weave: { trace, rules: [{ match: "Account.pay", ...rule }] },
    })
  ).calls[0];

test("rules choose parameters, the result, fields of this, and types", async () => {
  const call = await pay({
    hide: ["avatar"],
    result: false,
    fields: ["id", "owner"],
    types: true,
    nulls: false,
  });
  expect(call.args).toEqual({ amount: { $class: "Money", cents: 150, currency: "EUR" } });
  expect(call.types).toEqual({ amount: "Money" });
  expect(call.this).toEqual({ $class: "Account", id: 7 });
  expect(call).not.toHaveProperty("result");
});

test("what is shown can differ by threshold", async () => {
  const rule = { show: { debug: ["note"], trace: ["avatar"] } };
  expect((await pay(rule, { level: "debug" })).args).toEqual({ note: null });
  expect((await pay(rule, { level: "trace" })).args).toEqual({ note: null, avatar: "png" });
});

test("a class's view holds wherever it appears, and toString is run only if asked for", async () => {
  const viewed = await pay({}, {}, { classes: { Money: { show: ["cents"] } } });
  expect(viewed.result).toEqual({ $class: "Money", cents: 150 });
  expect((await pay({}, { useToString: "on" })).result).toEqual({
    $type: "text",
    value: "1.50 EUR",
  });
});
