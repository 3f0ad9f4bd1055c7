import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { LogweaveError, weaveCode } from "../../src/index.js";
import { jsonLines, node, sandbox } from "../support/sandbox.js";

async function traceOf(code, options) {
  const cwd = sandbox({ "woven.js": (await weaveCode(code, options)).code });
  const { stderr } = await node(["woven.js"], { cwd, env: { LOGWEAVE_FORMAT: "json" } });
  return jsonLines(stderr);
}

describe("weaveCode", () => {
  test("gives code that runs alone, its map, and the functions", async () => {
    const code = "function add(a, b) {\n  return a + b;\n}\nadd(1, 2);";
    const woven = await weaveCode(code, { filename: "lib/add.js" });
    expect(woven.functions).toEqual([
      { name: "add", params: ["a", "b"], file: "add.js", line: 1, column: 1, status: "woven" },
    ]);
    expect(JSON.parse(woven.map)).toMatchObject({ sources: ["add.js"], sourcesContent: [code] });
    expect(await traceOf(code)).toMatchObject([{ name: "add", args: { a: 1, b: 2 }, result: 3 }]);
  });

  test("takes names from a map, as text or parsed", async () => {
    const { transform } = await import("esbuild");
    const settings = { minify: true, sourcemap: true, sourcefile: "src/tax.js", format: "iife" };
    const { code, map } = await transform(
      "function addTax(price) { return price * 2 }\nglobalThis.f = addTax; f(4)",
      settings,
    );
    for (const form of [map, JSON.parse(map)]) {
      const calls = await traceOf(code, { map: form, functions: ["addTax"] });
      expect(calls).toMatchObject([{ name: "addTax", file: "src/tax.js", args: { price: 4 } }]);
    }
  });

  test("gives back code with nothing to weave, and code that is woven already", async () => {
    expect(await weaveCode("1 + 1")).toEqual({
      code: "1 + 1",
      map: undefined,
      functions: [],
      warnings: [],
    });
    const once = await weaveCode("() => 1");
    expect(await weaveCode(once.code)).toMatchObject({
      code: once.code,
      warnings: [{ code: "already-woven" }],
    });
  });

  test("is not fooled by its own mark or a map comment in a string", async () => {
    const code = "var f = () => `/*! woven by logweave */\n//# sourceMappingURL=gone.map\n`; f()";
    const woven = await weaveCode(code, { level: "off" });
    expect(woven).toMatchObject({ functions: [{ status: "woven" }], warnings: [] });
    expect(runInNewContext(woven.code)).toBe(runInNewContext(code));
  });

  test("a copy that is off neither silences another nor stays deaf to a switch", async () => {
    const quiet = await weaveCode("function quiet() {} quiet();", { level: "off" });
    const loud = await weaveCode("function loud() {} loud(); quiet();");
    const namesIn = async (...parts) => {
      const cwd = sandbox({ "all.js": parts.join("\n") });
      const { stderr } = await node(["all.js"], { cwd, env: { LOGWEAVE_FORMAT: "json" } });
      return jsonLines(stderr).map(({ name }) => name);
    };
    expect(await namesIn(quiet.code, loud.code, quiet.code, "loud()")).toEqual(["loud", "loud"]);
    const toggles = ["debug", "off", "debug"].map(
      (level) => `logweave.level = "${level}"; quiet();`,
    );
    expect(await namesIn(quiet.code, ...toggles)).toEqual(["quiet", "quiet"]);
  });

  test("refuses an unknown option", async () => {
    await expect(weaveCode("", { fuctions: [] })).rejects.toThrow(LogweaveError);
  });

  test("writes a name as data", async () => {
    const key = '</script>\u2028"+fail()+"*/';
    const code = `({ ${JSON.stringify(key).replace("/", "\\/")}() {} })[${JSON.stringify(key).replace("/", "\\/")}]()`;
    expect((await weaveCode(code)).code).not.toContain("</script>");
    expect((await traceOf(code))[0].name).toContain('"+fail()+"*/');
  });

  test.each(["+", "&&", "??"])("takes a chain of 50,000 terms joined by %s", async (operator) => {
    const code = `((n) => 2 ** n ${operator} ${Array(50_000).fill("n * 1").join(operator)})(1)`;
    const woven = await weaveCode(code, { level: "off" });
    expect(woven).toMatchObject({ functions: [{ status: "woven" }], warnings: [] });
    if (operator === "+") expect(runInNewContext(woven.code)).toBe(50_002);
  });
});

describe("code that cannot be read comes back whole", () => {
  const warningOf = async (code) => {
    const woven = await weaveCode(code);
    expect(woven.code).toBe(code);
    expect(woven.warnings).toHaveLength(1);
    return woven.warnings[0];
  };

  test("with the place, a short excerpt and a remedy", async () => {
    expect(await warningOf(`\n${"a;".repeat(5000)}let = = 1;${"b;".repeat(5000)}`)).toEqual({
      code: "parse-error",
      message:
        "Unexpected token. The file is left unwoven. If it runs as it is, build it for an older target, or leave it out with --exclude.",
      file: "input.js",
      line: 2,
      column: 10_007,
      excerpt: { text: `${"a;".repeat(17)}let = = 1;${"b;".repeat(18)}`, at: 40 },
    });
  });

  test.each([
    ["JSX", "export const App = () => <p>hi</p>;"],
    ["TypeScript", "function f(a: number): void {}"],
    ["TypeScript with JSX", "const App = (p: Props) => <p>{p.a}</p>;"],
    ["Flow types", "// @flow\nfunction f(a: ?number) {}"],
    ["decorators", "@sealed class A {}"],
  ])("saying that it is %s", async (dialect, code) => {
    expect((await warningOf(code)).message).toBe(
      `This file holds ${dialect}, not built JavaScript. It is left unwoven. Weave the build's output instead, or leave the file out with --exclude.`,
    );
  });

  test.each([
    ["brackets", `${"[".repeat(50_000)}${"]".repeat(50_000)}`],
    ["calls", `a${".b()".repeat(50_000)}`],
  ])("saying that its %s go too deep", async (_, code) => {
    expect((await warningOf(code)).code).toBe("too-deep");
  });
});

test("minified code with no map draws a warning about secrets, and terse source does not", async () => {
  const codesOf = async (code) => (await weaveCode(code)).warnings.map(({ code }) => code);
  expect(await codesOf("function t(n,e){return n+e}")).toEqual(["minified-without-map"]);
  expect(await codesOf("function add(a, b) { return a + b; }")).toEqual([]);
});

test("a function that is left alone says why", async () => {
  const { functions } = await weaveCode(`
    function asm() { "use asm"; function inner() {} return inner; }
    function scoped(o) { with (o) return x; }
    __export(target, { a: () => a });`);
  expect(functions.map(({ status, reason }) => `${status}: ${reason}`)).toEqual([
    "unsafe: asm.js allows no added code",
    "unsafe: asm.js allows no added code",
    "unsafe: a `with` object would see the added names",
    "excluded: a bundler's export, which Node reads as text",
  ]);
});
