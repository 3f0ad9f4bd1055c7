import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createSecrets } from "../../src/runtime/capture/secrets.js";
import { record, trace } from "./traced.js";

const X = "XXXMASKEDXXX";

test("the usual names are masked in any case and at any depth, and the objects stay whole", async () => {
  const source = `function call(Password, options) { return options; }
    const options = { tokens: 3, headers: { "X-Api-Key": "k", AUTHORIZATION: "a", "set-cookie": ["c"] }, jar: new Map([["client_secret", "s"]]) };
    call("p", options); console.log(options.headers.AUTHORIZATION);`;
  const { calls, stdout } = await record(source);
  expect(calls[0].args).toMatchObject({
    Password: X,
    options: {
      tokens: 3,
      headers: { "X-Api-Key": X, AUTHORIZATION: X, "set-cookie": X },
      jar: { value: [["client_secret", X]] },
    },
  });
  expect(stdout).toBe("a\n");
  expect((await record(source, { maskDefaults: "off" })).calls[0].args.Password).toBe("p");
});

test("a rule's names hold for its functions, and a variable's add to the copy's", async () => {
  const { calls } = await record(
    `function pay(pin, card) {} function other(pin, iban, cvv) {} pay(1, { PIN: 2 }); other(3, 4, 5);`,
    { mask: "iban" },
    { weave: { trace: { mask: ["cvv"] }, rules: [{ match: "pay", mask: ["pin"] }] } },
  );
  expect(calls.map(({ args }) => args)).toEqual([
    { pin: X, card: { PIN: X } },
    { pin: 3, iban: X, cvv: X },
  ]);
});

test("a string that follows a secret's name is masked, among arguments and in pairs", async () => {
  const source = `function set(name, value) { if (!name) throw new Error("bad " + value); } function pass(name, value) { set("", value); }
    function signIn(password, user) {}
    set("Authorization", "Bearer abc123xyz"); set("copy", "abc123xyz"); set([["cookie", "a"]], ["Host", "h", "X-Api-Key", "k"]);
    set("Enter a password", "please"); set("/reset-password", "GET"); set("token", 3); signIn("password1", "ada");
    try { pass("cookie", "sid=987654"); } catch {}`;
  const { calls } = await record(source);
  expect(calls.slice(0, 7).map(({ args }) => Object.values(args))).toEqual([
    ["Authorization", X],
    ["copy", X],
    [[["cookie", X]], ["Host", "h", "X-Api-Key", X]],
    ["Enter a password", "please"],
    ["/reset-password", "GET"],
    ["token", 3],
    [X, "ada"],
  ]);
  expect((await record(source, { level: "error" })).calls[0].error.message).toBe(`bad ${X}`);
});

const LEAKY = `
  function connect(url, options) { throw new Error("refused " + url, { cause: { [options.password]: 1 } }); }
  function getToken() { return "tok-3333-CCCC"; }
  function use(value) { return [value, Symbol(value), new Set([value])]; }
  function signIn(hint, password) { use(password); use(getToken()); use("x".repeat(115) + password); }
  signIn("is hunter-1111", "hunter-1111");
  try { connect("db://me:pass-2222-BBBB@host", { password: "pass-2222-BBBB" }); } catch {}`;

test.each([
  ...["tree", "compact", "lines", "json", "record"].map((format) => ({ format })),
  { style: "pretty" },
  { level: "debug" },
  { level: "error" },
  { values: "off" },
])("a masked string stays masked under other names with %o", async (settings) => {
  const { folder } = await trace(LEAKY, { ...settings, out: "trace" });
  const written = readFileSync(join(folder, "trace"), "latin1");
  expect(written).toContain(`refused db://me:${X}@host`);
  expect(written).not.toMatch(/hunte|2222|3333/);
});

test("a muted function's secrets are still learned", async () => {
  const { text } = await trace(
    `function check(password) { if (password === "secret-9") throw new Error("bad " + password); }
    for (let i = 0; i < 10; i++) try { check("secret-" + i); } catch {}`,
    { muteAfter: 2 },
  );
  expect(text).toContain(`! Error: bad ${X}`);
});

test("a masked number stays masked, as a number or in text", async () => {
  const { calls } = await record(
    `function pay(card, copy, text) {} pay(41111111, 41111111, "no. 41111111");`,
    { mask: "card" },
  );
  expect(calls[0].args).toEqual({ card: X, copy: X, text: `no. ${X}` });
});

test("no known secret is left in any text, however secrets overlap and wherever it is cut", () => {
  const word = (minLength, maxLength) =>
    fc.string({ unit: fc.constantFrom("a", "b"), minLength, maxLength });
  const property = fc.property(
    fc.array(word(6, 9)),
    word(0, 60),
    fc.nat(80),
    (known, text, limit) => {
      const secrets = createSecrets();
      known.forEach(secrets.learn);
      const covered = [...text].map((_, at) =>
        known.some((secret) =>
          [...secret].some((_, back) => back <= at && text.startsWith(secret, at - back)),
        ),
      );
      const open = [...text].filter((_, at) => !covered[at]).join("");
      expect(open.startsWith(secrets.scrub(text, limit).replace(/[^ab]/g, ""))).toBe(true);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("short secrets are not remembered, and old ones give way unless they are in use", () => {
  const secrets = createSecrets();
  ["12345", "unused-secret", "used-secret"].forEach(secrets.learn);
  for (let i = 0; i < 5000; i++) {
    secrets.learn(`session-${i}`);
    if (i % 500 === 0) secrets.scrub("used-secret", 99);
  }
  expect(secrets.scrub("12345 used-secret session-4001", 99)).toBe(`12345 ${X} ${X}`);
  expect(secrets.scrub("unused-secret", 99)).toBe(`un${X}`);
});
