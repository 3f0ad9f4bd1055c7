import { describe, expect, test } from "vitest";
import { node } from "../../support/sandbox.js";
import { wovenApp } from "../../support/woven-app.js";

const runWith = async (main, rules, env, files = {}) =>
  (await wovenApp({ "dist/main.mjs": main, ...files }, { rules })).run("main.mjs", env);
const lines = ({ stdout }) => stdout.trimEnd().split("\n");
const messages = (records) => records.map(({ msg }) => msg);
const OFF = { LOGWEAVE_LEVEL: "off" };

describe("call sites", () => {
  test("log errors, and how a promise settles", async () => {
    const main = `import { stat } from "node:fs/promises";
      async function look(secret) { try { JSON.parse(secret); } catch {} await stat("absent").catch(() => {}); }
      await look("{ not json");`;
    const { calls } = await runWith(main, [{ call: ["JSON.parse", "fs.promises.stat"] }]);
    const { id } = calls.find(({ name }) => name === "look");
    expect(calls.filter(({ caller }) => caller)).toMatchObject([
      {
        name: "JSON.parse",
        parent: id,
        caller: "look",
        args: { secret: "XXXMASKEDXXX" },
        error: { name: "SyntaxError" },
      },
      { name: "fs.promises.stat", parent: id, error: { code: "ENOENT" } },
    ]);
  });

  test("can be limited to a flow, across await, while others run", async () => {
    const main = `const step = async (n) => { await null; Math.abs(n); };
      async function inside() { await step(1); await step(2); }
      await Promise.all([inside(), step(3)]);`;
    const { calls } = await runWith(main, [{ call: "Math.abs", cflow: "inside" }]);
    expect(calls.filter(({ caller }) => caller).map(({ result }) => result)).toEqual([1, 2]);
  });
});

describe("reroute", () => {
  const rules = [{ call: "console.*", reroute: true, mask: ["pin"] }];

  test("formats as the console does", async () => {
    const main = `const log = console.log.bind(console);
      function f(level) {
        log("%d%% of %s", 5, "it", [1, { a: null }]);
        console[level](new Map([[1, 2]]));
        console.debug.apply(console, ["applied", 1n]);
        console.assert(true, "unseen"); console.assert(false, "seen");
        console.count(); console.count(); console.groupEnd();
      }
      f("warn");`;
    const { stdout, ofType } = await runWith(main, rules);
    expect(stdout).toBe("");
    expect(ofType("console").map(({ level, name, msg }) => `${level} ${name} ${msg}`)).toEqual([
      "30 f 5% of it [ 1, { a: null } ]",
      "40 f Map(1) { 1 => 2 }",
      "20 f applied 1n",
      "50 f Assertion failed: seen",
      "30 f default: 1",
      "30 f default: 2",
    ]);
  });

  test("masks fields however they are printed", async () => {
    const main = `console.log({ note: "it's", pin: 12, user: { "api-key": ["a", { b: "}" }], id: 1 } });
      console.log(new Map([["token", "x,y"]]), new Headers({ cookie: "c" }));
      console.log("%j", { password: 'q"', id: 2 });
      const user = { password: "hunter22" };
      console.log("with " + user.password, user);`;
    const { ofType } = await runWith(main, rules);
    expect(
      messages(ofType("console")).map((text) =>
        text.replace(/\s+/g, " ").replaceAll("XXXMASKEDXXX", "*"),
      ),
    ).toEqual([
      `{ note: "it's", pin: '*', user: { 'api-key': '*', id: 1 } }`,
      "Map(1) { 'token' => '*' } Headers { cookie: '*' }",
      '{"password":"*","id":2}',
      "with * { password: '*' }",
    ]);
  });

  test("masks what the call's own words show to be secret", async () => {
    const main = `const password = "hunter22", p = "abc", o = { user: "a/b", pin: 12, token: "" };
      console.log(password, o?.["pin"], o.user);
      console.log("later", ["hunter", 22].join(""));
      console.log(\`as \${o.user}/\${o.pin}, \${p}!\`, "with " + o.pin + " and " + o.pin);
      console.log("API key:", p, "token count:", 3);
      console.log("%s has %s as", "ada", p, "pin =", p);
      console.log.call(console, o.pin);
      console.assert(o.token, "none");`;
    const { ofType } = await runWith(main, rules);
    expect(messages(ofType("console")).map((text) => text.replaceAll("XXXMASKEDXXX", "*"))).toEqual(
      [
        "* * a/b",
        "later *",
        "as a/*, abc! with * and *",
        "API key: * token count: 3",
        "ada has abc as pin = *",
        "*",
        "Assertion failed: none",
      ],
    );
  });

  test.each(["tree", "compact", "lines"])(
    "marks and bounds further lines in %s",
    async (format) => {
      const text = Array.from({ length: 24 }, (_, n) => `line ${n}`).join("\n");
      const main = `console.log(${JSON.stringify(text)});`;
      const { cwd } = await wovenApp({ "dist/main.mjs": main }, { rules });
      const { stderr } = await node(["out/main.mjs"], { cwd, env: { LOGWEAVE_FORMAT: format } });
      const [first, ...further] = stderr.trimEnd().split("\n");
      expect(first).toMatch(/• line 0 .* main\.mjs:1$/);
      expect(further).toEqual([
        ...Array.from({ length: 20 }, (_, n) => `  ┆ line ${n + 1}`),
        "  ┆ … 3 more lines",
      ]);
    },
  );

  test("shows a retried function's frame by name, and none of the runtime's", async () => {
    const main = `function find() { throw new Error("no answer"); }
      try { find(); } catch (error) { console.error(error); }`;
    const retried = [...rules, { match: "find", retry: { attempts: 1 } }];
    const { cwd } = await wovenApp({ "dist/main.mjs": main }, { rules: retried });
    const env = { LOGWEAVE_FORMAT: "tree" };
    const { stderr } = await node(["--enable-source-maps", "out/main.mjs"], { cwd, env });
    expect(stderr).toMatch(/┆ +at find \(.*main\.mjs:1:25\)/);
    expect(stderr).not.toContain(":1:1)");
  });

  test("keeps the console silent at level off", async () => {
    expect(await runWith("console.error(1)", rules, OFF)).toMatchObject({ stdout: "", stderr: "" });
  });
});

describe.each([{ retry: {} }, { post: () => true }])("under %o", (aspect) => {
  const rules = [{ match: "make", ...aspect }];

  test("a thenable is left alone", async () => {
    const main = `const make = (value) => value;
      class Lazy extends Promise { then() { console.log("started"); } }
      for (const value of [{ then() { console.log("started"); } }, new Lazy(() => {})])
        console.log(make(value) === value);`;
    expect(lines(await runWith(main, rules))).toEqual(["true", "true"]);
  });

  test("a promise keeps its class and members", async () => {
    const main = `const make = (value) => value;
      class Job extends Promise { #n = 0; bump() { this.#n++; return this; } get n() { return this.#n; } }
      const job = Object.assign(Job.resolve(1).bump(), { state: "new", cancel() { job.state = "off"; } });
      const made = make(job);
      made.cancel();
      console.log(made instanceof Job, made.bump() === made, made.n, made.state, await made);`;
    expect(lines(await runWith(main, rules))).toEqual(["true true 2 off 1"]);
  });
});

test.each([
  ["consol.log", "console.log"],
  ["console.lgo", "console.log"],
  ["Consol.*", "console.log"],
  ["console.dir", undefined],
  ["Math.sin", undefined],
])("a ban on %s is taken for a slip of %s", async (call, meant) => {
  const files = { "dist/main.mjs": "export const f = () => console.log(Math.sign(1));" };
  const app = await wovenApp(files, { rules: [{ call, forbid: true }] });
  const warning = `The rule's call "${call}" matches nothing. Nearest: ${meant}. \`logweave list\` shows the names and paths that there are.`;
  expect(app.messages).toEqual(meant ? [warning] : []);
});

describe("variables", () => {
  const main = `function f() {
      let a = 1, { b, token } = { b: 2, token: "t" };
      a++; [a, b] = [b, a * 2]; a ||= 9; b &&= 5;
      for (a of [7]) [8].forEach((n) => { b = n; });
      { const c = () => {}; console.log(c.name); }
    }
    f();`;
  const rules = [{ match: "f", variables: ["a", "b", "c", "token"] }];

  test("are logged at each kind of assignment", async () => {
    const { stdout, ofType } = await runWith(main, rules);
    expect(stdout).toBe("c\n");
    expect(messages(ofType("value"))).toEqual([
      ...["a = 1", "b = 2", "token = XXXMASKEDXXX", "a = 2", "a = 2", "b = 4", "b = 5"],
      ...["a = 7", "b = 8", "c = ƒ c"],
    ]);
  });

  test("are not logged when values are off", async () => {
    expect((await runWith(main, rules, { LOGWEAVE_VALUES: "off" })).ofType("value")).toEqual([]);
  });
});

describe("contracts", () => {
  test("hold in every kind of function", async () => {
    const main = `class A { constructor(n) { this.n = n; } set v(n) {} }
      async function later(n) { return Promise.resolve(n); }
      function* each(n) { yield n; }
      const part = ({ n }) => n, preset = (n = 1) => n;
      const tries = [() => new A(), () => new A(-1), () => { new A(1).v = null; }, () => later(null), () => later(-1),
        () => later(1), () => [...each()], () => part({}), () => part({ n: -1 }), () => preset()];
      for (const it of tries) { try { console.log(await it()); } catch (error) { console.log(error.message); } }`;
    const rules = [
      { match: ["A.*", "later", "each", "part", "preset"], notNull: ["n"] },
      { match: ["later", "part"], post: (n) => n > 0 },
      {
        match: "A.constructor",
        post() {
          return this.n > 0;
        },
      },
    ];
    expect(lines(await runWith(main, rules, OFF))).toEqual([
      "A.constructor: n must not be undefined (main.mjs:1)",
      "A.constructor: the postcondition function () { return this.n > 0; } does not hold (main.mjs:1)",
      "A.set v: n must not be null (main.mjs:1)",
      "later: n must not be null (main.mjs:2)",
      "later: the postcondition n => n > 0 does not hold (main.mjs:2)",
      "1",
      "each: n must not be undefined (main.mjs:3)",
      "part: n must not be undefined (main.mjs:4)",
      "part: the postcondition n => n > 0 does not hold (main.mjs:4)",
      "1",
    ]);
  });

  test("can only log, come from a module, and reach globals that the file shadows", async () => {
    const main = "const Number = 0; function f(n) { return n; } console.log(f(1.5));";
    const pre = ["./checks.cjs#small", (n) => `${{ Number }.Number.isInteger(n)}\n` === "true\n"];
    const checks = { "checks.cjs": "exports.small = (n) => Number(n) < 1;" };
    const ran = await runWith(main, [{ match: "f", pre, breach: "log" }], {}, checks);
    expect(ran.stdout).toBe("1.5\n");
    expect(messages(ran.ofType("breach"))).toEqual([
      "f: the precondition ./checks.cjs#small does not hold (main.mjs:1)",
      expect.stringMatching(/^f: the precondition n => .*isInteger.* does not hold/),
    ]);
  });

  test("allow for a default that was compiled into the body, and show the caller in the stack", async () => {
    const main = `function f(a,b){return void 0===b&&(b=1),a+b}
      function caller() { console.log(f(1)); f(1, null); }
      try { caller(); } catch (error) { console.log(error.stack); }`;
    expect(lines(await runWith(main, [{ match: "f", notNull: true }], OFF)).slice(0, 5)).toEqual([
      "2",
      "ContractError: f: b must not be null (main.mjs:1)",
      ...["Object.begin", "f", "caller"].map((name) => expect.stringContaining(`at ${name} (`)),
    ]);
  });

  test("add no tick to an async function", async () => {
    const main = `async function f(n) { return n; }
      f(1).then(() => console.log("f")); Promise.resolve().then(() => console.log("other"));`;
    expect(lines(await runWith(main, [{ match: "f", notNull: true, post: () => true }]))).toEqual([
      "f",
      "other",
    ]);
  });
});

describe("retry", () => {
  const main = `class Soft extends Error {} class Softer extends Soft {}
    let tries;
    const fail = (error) => { throw Object.assign(error, { message: "try " + ++tries }); };
    function sync() { fail(new Softer()); }
    function promised() { return Promise.resolve().then(() => fail(Object.assign(new Error(), { code: "EAGAIN" }))); }
    async function other() { fail(new TypeError()); }
    async function caller(fn) { tries = 0; try { await fn(); } catch (error) { console.log(error.message); } }
    for (const fn of [sync, promised, other]) await caller(fn);`;
  const rules = [
    {
      match: ["sync", "promised", "other"],
      retry: { on: ["Soft", "EAGAIN"], attempts: 2, delay: 2 },
    },
  ];

  test("tries listed errors again under the same caller, then throws the last", async () => {
    const ran = await runWith(main, rules);
    expect(lines(ran)).toEqual(["try 3", "try 3", "try 1"]);
    const [, { id }] = ran.calls.filter(({ name }) => name === "caller");
    const ofPromised = ran.records.filter(({ name }) => name === "promised");
    expect(ofPromised.map(({ msg, parent }) => [msg, parent])).toEqual(
      ["promised", "retry 1/2 in 2 ms", "promised", "retry 2/2 in 2 ms", "promised"].map((msg) => [
        msg,
        id,
      ]),
    );
  });

  test("holds at level off, and for a function that is not traced", async () => {
    const { run } = await wovenApp({ "dist/main.mjs": main }, { rules, functions: ["caller"] });
    expect(lines(await run("main.mjs", OFF))).toEqual(["try 3", "try 3", "try 1"]);
    expect(messages((await run("main.mjs")).calls)).toEqual(["caller", "caller", "caller"]);
  });

  test("says where it cannot be done", async () => {
    const files = { "dist/main.js": "function* g() {}\nclass A { constructor() {} }" };
    const app = await wovenApp(files, { rules: [{ match: "*", retry: {} }] });
    const remedy = "Put the rule on a function that calls it, or that it calls.";
    expect(app.messages).toEqual([
      `"retry" is left out of g, because it is a generator. ${remedy}`,
      `"retry" is left out of A.constructor, because it is a constructor. ${remedy}`,
    ]);
    expect(app.summary.changes).toBeUndefined();
  });
});

describe("faults", () => {
  test("hit about their share of calls, the same ones for the same seed", async () => {
    const main = `const hits = (fn) => Array.from({ length: 2000 }, () => { try { fn(); return 0; } catch { return 1; } }).join("");
      console.log([function a() {}, function b() {}, function c() {}].map(hits).join("\\n"));`;
    const rule = (match, seed) => ({ match, fault: { throw: true, rate: 0.25, seed } });
    const [a, b, c] = lines(await runWith(main, [rule("a", 1), rule("b", 1), rule("c", 2)], OFF));
    expect(b).toBe(a);
    expect(c).not.toBe(a);
    expect(a.replaceAll("0", "").length / a.length).toBeCloseTo(0.25, 1);
  });

  test("reject, and wait without blocking, where a promise is expected", async () => {
    const main = `const pending = api.get().catch((error) => console.log(error.name, error.code, error.message));
      console.log("went on");`;
    const fault = { throw: { name: "NetError", code: "ECONNRESET" }, delay: 5 };
    const ran = await runWith(`globalThis.api = { get: async () => {} }; ${main}`, [
      { call: "api.get", fault },
    ]);
    expect(lines(ran)).toEqual(["went on", "NetError ECONNRESET fault injected into api.get"]);
    expect(messages(ran.ofType("fault"))).toEqual([
      "fault in api.get: a delay of 5 ms, then NetError",
    ]);
  });

  test("can be limited to a flow at level off", async () => {
    const main = `function f() { return "ran"; } async function inside() { await null; return f(); }
      console.log(f(), await inside().catch((error) => error.name));`;
    const rules = [{ match: "f", cflow: "inside", fault: { throw: "Boom" } }];
    expect(lines(await runWith(main, rules, OFF))).toEqual(["ran Boom"]);
  });
});

test("text from a config stays text", async () => {
  const text = "\"`${process.exit(3)}`'*/</script>\u2028\\";
  const main =
    "function f() { let v = 1; } function g() {} f(); try { g(); } catch (error) { console.log(JSON.stringify(error.message)); }";
  const rules = [
    { match: "f", variables: ["v"], prefix: text, label: text },
    { match: "g", fault: { throw: { message: text } } },
  ];
  const ran = await runWith(main, rules);
  expect(JSON.parse(ran.stdout)).toBe(text);
  expect(ran.ofType("value")).toMatchObject([{ msg: `${text} v = 1`, label: text }]);
});
