import { expect, test } from "vitest";
import { identify, signature } from "./identify.js";

const namesIn = async (code) => (await identify({ code })).identities.map(({ name }) => name);

test.each([
  ["function total() {}", ["total"]],
  ["const total = () => {}, a = function own() {}", ["total", "own"]],
  ["let f; f ??= cached || (ok ? () => {} : function () {}.bind(this))", ["f", "f"]],
  ["function f(done = () => {}) {}", ["f", "done"]],
  [
    "class Cart { constructor() {} total() {} static of() {} #sum() {} tick = () => {} }",
    ["Cart.constructor", "Cart.total", "Cart.of", "Cart.#sum", "Cart.tick"],
  ],
  ["class Cart { get size() {} set size(n) {} }", ["Cart.get size", "Cart.set size"]],
  ["const Cart = class { total() {} }", ["Cart.total"]],
  ["var Cart = class _Cart { total() {} }", ["Cart.total"]],
  ["export default class { total() {} }", ["default.total"]],
  ["use(class { total() {} })", ["anonymous.total"]],
  [
    "class Cart { *[Symbol.iterator]() {} [kind+'s']() {} 'a b'() {} 7() {} }",
    ["Cart.[Symbol.iterator]", "Cart.[kind + 's']", "Cart.a b", "Cart.7"],
  ],
  ["class Cart { open() { this.onTick = () => {} } }", ["Cart.open", "Cart.onTick"]],
  ["function Cart() { this.total = function () {} }", ["Cart", "Cart.total"]],
  ["const routes = { get() {}, admin: { post: () => {} } }", ["routes.get", "routes.admin.post"]],
  ["const api = Object.freeze({ load() {} })", ["api.load"]],
  ["start({ onDone() {} })", ["onDone"]],
  ["const steps = [, () => {}, () => {}]", ["steps[1]", "steps[2]"]],
  ["ns.Foo.prototype.bar = function bar() {}; Foo.make = () => {}", ["Foo.bar", "Foo.make"]],
  [
    "Foo.prototype = { bar() {} }; Object.assign(Foo.prototype, { baz() {} })",
    ["Foo.bar", "Foo.baz"],
  ],
  ["Object.defineProperty(Foo.prototype, 'size', { get() {} })", ["Foo.get size"]],
  ["Object.defineProperties(Foo.prototype, { size: { set(n) {} } })", ["Foo.set size"]],
  ["exports.a = () => {}; module.exports.b = () => {}; window.c = () => {}", ["a", "b", "c"]],
  ["module.exports = { a() {} }; module.exports = function b() {}", ["a", "b"]],
  ["module.exports = () => {}", ["module.exports"]],
  ["export default function () {}", ["default"]],
  ["function default_1() {} var cart_default = { total() {} }", ["default", "total"]],
  ["this.items.map((x) => x); new Promise(() => {})", ["items.map callback", "Promise callback"]],
  [
    "fetch(url).then(() => {}); items?.map(function double() {})",
    ["fetch().then callback", "double"],
  ],
  ["(0, fs_1.readFile)(path, () => {})", ["readFile callback"]],
  ["(() => {})(); (function () {}).call(this)", ["iife", "iife"]],
  ["const cache = (() => {})()", ["cache initializer"]],
  ["const add = (a) => (b) => (c) => {}", ["add", "add closure", "add closure"]],
  ["() => {}", ["anonymous"]],
  [
    "var Cart = (function () { function Cart() {} Cart.prototype.total = function () {}; return Cart })()",
    ["Cart initializer", "Cart.constructor", "Cart.total"],
  ],
  [
    "var Cart = (function () { function Cart() {} var _proto = Cart.prototype; _proto.total = function total() {}; return Cart })()",
    ["Cart initializer", "Cart.constructor", "Cart.total"],
  ],
  [
    "var Cart = _createClass(function Cart() {}, [{ key: 'size', get: function get() {} }])",
    ["Cart.constructor", "Cart.get size"],
  ],
])("%s", async (code, names) => {
  expect(await namesIn(code)).toEqual(names);
});

test("a name is one short line, whatever the key holds", async () => {
  const code = `x = { "a\\n\\x1b[2J"() {}, "${"😀".repeat(500)}"() {}, [${"a + ".repeat(50)}a]() {} }`;
  expect(await namesIn(code)).toEqual([
    "x.a\\u000a\\u001b[2J",
    `x.${"😀".repeat(28)}…${"😀".repeat(29)}`,
    "x.[computed]",
  ]);
});

test("a member tells its class and key, and starts at its first word", async () => {
  const { identities } = await identify({
    code: "\uFEFFclass A { static get b() {}\r\n  c() {} }",
  });
  expect(identities).toMatchObject([
    { member: { className: "A", key: "b" }, file: "app.js", line: 1, column: 11 },
    { member: { className: "A", key: "c" }, file: "app.js", line: 2, column: 3 },
  ]);
});

test.each([
  ["function f({ password: p }, [q], ...r) {}", "f(p, q, r)"],
  ["function f({password:e,a:{token:t=1}},n){}", "f(password, token, n)"],
  [
    "function f(user) { var pin = arguments.length > 1 && arguments[1] !== undefined ? arguments[1] : 0; var note = arguments.length > 2 ? arguments[2] : undefined; }",
    "f(user, pin, note)",
  ],
])("the parameters of %s", async (code, expected) => {
  expect((await identify({ code })).identities.map(signature)).toEqual([expected]);
});

test.each([
  ["var __toESM = (mod) => () => {}", [true, true]],
  ["function _class_call_check() {} function _classCallCheck$1() {}", [true, true]],
  ["var e=this&&this.__rest||function(){}", [true]],
  ["var require_a = __commonJS({ 'a.js'(exports) { function own() {} } })", [true, false]],
  ["(function (Color) { function own() {} })(Color || (Color = {}))", [true, false]],
  [
    '(()=>{function e(t,n){throw new TypeError("Cannot call a class as a function")}})()',
    [false, true],
  ],
  ["function once() { return fn.apply(this, arguments) } function __mine() {}", [false, false]],
])("the helpers in %s", async (code, expected) => {
  expect((await identify({ code })).identities.map(({ helper }) => helper)).toEqual(expected);
});

test("a module's wrapper is told from a helper that holds none of the user's code", async () => {
  const code = "var __commonJS = (cb) => cb; __commonJS({ 'a.js'(exports) { function own() {} } })";
  expect((await identify({ code })).identities.map(({ wrapper }) => wrapper)).toEqual([
    false,
    true,
    false,
  ]);
});
