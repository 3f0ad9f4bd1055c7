import { expect, test } from "vitest";
import { MASKED } from "../../src/trace/records.ts";
import { record, trace } from "./traced.js";

const RUSH = "const rush = (work) => { for (let n = 0; n < 5000; n++) work(n); };";
const CHECK = `${RUSH}
  function check(n) { if (n < 0) throw new Error("bad " + n); }
  function outer(n) { check(n); }
  const fail = (n) => { try { outer(n); } catch {} };`;
const level = "error";

/** Each throw's function, and whether it was timed. */
const throwsIn = (text) =>
  [...text.matchAll(/^(\w+)\(.* ! .* {2}(muted|0 ms) /gm)].map(([, name, time]) => [name, time]);

test("a resting function's throw shows with no duration, and its next one is timed", async () => {
  const { text } = await trace(`${CHECK} fail(-1); rush(outer); fail(-2); fail(-3);`, { level });
  expect(throwsIn(text)).toEqual(
    ["0 ms", "muted", "0 ms"].flatMap((time) => [
      ["check", time],
      ["outer", time],
    ]),
  );
});

test("each frame of a recursion that rests shows its throw, though the first wakes it", async () => {
  const { stderr } = await trace(
    `${RUSH} function down(n) {
      if (n === -3) throw new Error("bottom");
      if (n < 0) try { down(n - 1); } finally { down(0); }
    }
    rush(down); try { down(-1); } catch {}`,
    { level, format: "lines" },
  );
  expect(stderr.match(/down.* Error: bottom/g)).toHaveLength(3);
});

test("nothing rests in json, or within a request", async () => {
  const { calls } = await record(`${CHECK} rush(outer); fail(-1);`, { level });
  expect(calls.map(({ ms }) => ms > 0)).toEqual([true, true]);
  const { text } = await trace(`${CHECK} rush(outer); logweave.request("job", () => fail(-1));`, {
    level,
  });
  expect(text).toContain("bad -1");
  expect(text).not.toContain("muted");
});

test("a function that handles secrets or returns promises does not rest", async () => {
  const { text } = await trace(
    `${RUSH}
    function connect(options, n) { if (n < 0) throw new Error("refused " + options.password); }
    function signIn(password, n) { if (n < 0) throw new Error("wrong " + password); }
    function load(n) { return n < 0 ? Promise.reject(new Error("gone")) : Promise.resolve(); }
    rush((n) => { connect({ password: "first-" + n }, n); signIn("second-" + n, n); load(n); });
    try { connect({ password: "hunter-1111" }, -1); } catch {}
    try { signIn("hunter-2222", -1); } catch {}
    load(-1).catch(() => {});`,
    { level },
  );
  expect(text).toContain(`refused ${MASKED}`);
  expect(text).toContain(`wrong ${MASKED}`);
  expect(text).toContain("Error: gone");
  expect(text).not.toContain("hunter");
});

test.each(["error", "trace"])(
  "at %s, a secret that a switched-off function throws is masked",
  async (level) => {
    const { text } = await trace(
      `${RUSH}
    function connect(options) { if (options.password) throw new Error("refused " + options.password); }
    class Client { open() { if (this.apiKey) throw new Error("unknown " + this.apiKey); } }
    const client = new Client();
    rush(() => { connect({}); client.open(); });
    try { connect({ password: "hunter-1111" }); } catch {}
    client.apiKey = "hunter-2222";
    try { client.open(); } catch {}`,
      { level },
    );
    expect(text).toMatch(new RegExp(`refused ${MASKED}.*muted[^]*unknown ${MASKED}.*muted`));
    expect(text).not.toContain("hunter");
  },
);

test("a caller that is given only a known secret does not rest either", async () => {
  const { text } = await trace(
    `${RUSH}
    function dial(word, n) { if (n < 0) throw new Error("refused " + word); }
    function audit(user) {}
    function connect(user, n) { dial(user.password, n); }
    rush((n) => { const user = { password: "first-secret" }; audit(user); connect(user, n); });
    try { connect({ password: "hunter-1111" }, -1); } catch {}`,
    { level },
  );
  expect(text).toContain(`refused ${MASKED}`);
  expect(text).not.toContain("hunter");
});

test("a function with a level of its own shows while those around it rest", async () => {
  const { text } = await trace(
    `${RUSH} function pay(n) { check(n); } function check(n) { if (n < 0) throw new Error("bad"); }
    rush(check); try { pay(-1); } catch {}`,
    { level: "info" },
    { weave: { rules: [{ match: "pay", level: "info" }] } },
  );
  expect(text).toMatch(/^pay\(n=-1\).*\n│ check\(…\) ! Error: bad {2}muted/);
});
