import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as babel from "@babel/core";
import { decode, encode } from "@jridgewell/sourcemap-codec";
import { transformSync } from "esbuild";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { root, sandbox } from "../../support/sandbox.js";
import { jobFor, read } from "../map/source-file.js";
import { bundlers, terser } from "./bundlers.js";
import { identify, signature } from "./identify.js";

const BANK = readFileSync(join(root, "fixtures/names/src/bank.ts"), "utf8");

const EXPECTED = [
  "Account.constructor(owner, limit)",
  "Account.get size()",
  "Account.onTick(delta)",
  "Account.withdraw(amount, password)",
  "default(options)",
  "firstOf(secret, count)",
  "items.map callback(item)",
  "load(url)",
  "routes.list(items)",
];

function tsc(target, module = "esnext") {
  const compilerOptions = {
    target,
    module,
    sourceMap: true,
    inlineSources: true,
    ignoreDeprecations: "6.0",
  };
  const { outputText, sourceMapText } = ts.transpileModule(BANK, {
    fileName: "bank.ts",
    compilerOptions,
  });
  return { code: outputText.replace(/\/\/# .*/, ""), map: JSON.parse(sourceMapText) };
}

function withBabel(targets) {
  const { code, map } = tsc("es2022");
  const presets = [["@babel/preset-env", { targets }]];
  return babel.transformSync(code, { presets, inputSourceMap: map, sourceMaps: true, cwd: root });
}

const esbuild = (source, options) =>
  transformSync(source, {
    loader: "ts",
    sourcefile: "bank.ts",
    format: "esm",
    sourcemap: true,
    ...options,
  });

const ownIn = async (built) =>
  (await identify(built)).identities.filter(({ helper, dependency }) => !helper && !dependency);

/** Where parameters moved with an async body, the plan traces only the function that has them. */
const lastOfEachName = (identities) => [...new Map(identities.map((fn) => [fn.name, fn])).values()];

describe.each([
  ["tsc", () => tsc("es2022")],
  ["tsc to ES2015", () => tsc("es2015", "commonjs")],
  ["tsc to ES5", () => tsc("es5", "commonjs")],
  ["Babel to generators", () => withBabel("chrome 52")],
  ["Babel to ES5", () => withBabel("ie 11")],
  ["esbuild to ES2016", () => esbuild(BANK, { target: "es2016" })],
  ["esbuild, minified", () => esbuild(BANK, { minify: true, keepNames: true })],
])("compiled by %s", (_, compile) => {
  test.each([
    ["as it is", (built) => built],
    ["and minified by terser", terser],
  ])("%s, it has the source's functions and no others", async (_, finish) => {
    const own = lastOfEachName(await ownIn(await finish(compile())));
    expect(own.map(signature).sort()).toEqual(EXPECTED);
    const lines = Object.fromEntries(own.map(({ name, file, line }) => [name, `${file}:${line}`]));
    expect(lines).toMatchObject({
      "Account.withdraw": "bank.ts:10",
      load: "bank.ts:15",
      firstOf: "bank.ts:20",
    });
  });
});

describe.each(Object.keys(bundlers))("bundled by %s", (tool) => {
  test.each([false, true])(
    "with minify %s, names, files and dependencies are right",
    async (minify) => {
      const folder = sandbox({
        "src/bank.js": tsc("es2022").code,
        "src/index.js": `export * from "./bank.js"; export { default } from "./bank.js";
        export { pad } from "../node_modules/pad/index.js";`,
        "node_modules/pad/index.js":
          "export function pad({ text, width: size }) { return text.padEnd(size); }",
      });
      const { identities } = await identify(
        await bundlers[tool](join(folder, "src/index.js"), { minify }),
      );
      const listed = identities
        .filter(({ helper }) => !helper)
        .map((fn) => `${signature(fn)} ${fn.file}${fn.dependency ? ", a dependency" : ""}`);
      expect(listed.sort()).toEqual(
        [
          ...EXPECTED.map((fn) => `${fn} src/bank.js`),
          "pad(text, size) node_modules/pad/index.js, a dependency",
        ].sort(),
      );
    },
  );
});

test("with no `names`, they are read from the sources", async () => {
  const { code, map } = esbuild(BANK, { minify: true });
  const json = JSON.parse(map);
  const mappings = encode(
    decode(json.mappings).map((line) => line.map((segment) => segment.slice(0, 4))),
  );
  const own = await ownIn({ code, map: { ...json, names: [], mappings } });
  expect(own.map(signature).sort()).toEqual(EXPECTED);
});

test("with no sources, they come from `names`, and a moved function's from its call", async () => {
  const { code, map } = await terser(tsc("es2022"));
  const own = await ownIn({ code, map: { ...map, sourcesContent: undefined } });
  expect(own.map(signature).sort()).toEqual(EXPECTED);
});

test("a map of whole lines gives places, and leaves the built names", async () => {
  const map = {
    version: 3,
    sources: ["a.js"],
    sourcesContent: ["\nother(thing)"],
    mappings: "AACA",
  };
  const { identities } = await identify({ code: "x=1;function e(t){}", map });
  expect(identities).toMatchObject([
    { name: "e", params: ["t"], file: "a.js", line: 2, helper: false },
  ]);
});

test("a map from before the code was changed draws a warning, and gives no names", async () => {
  const { code, map } = esbuild(
    Array.from(
      { length: 9 },
      (_, copy) => `namespace N${copy} { ${BANK.replace("default function", "function last")} }`,
    ).join("\n"),
    { minify: true },
  );
  expect((await read(jobFor(code, map))).warnings).toEqual([]);
  const changed = `/* A banner. */${code}`;
  expect((await read(jobFor(changed, map))).warnings.map(({ message }) => message)).toEqual([
    'The source map "app.js.map" does not fit this code, so its names are not used. Build both again, and let no later step change the code without changing the map.',
  ]);
  expect((await identify({ code: changed, map })).identities).toEqual(
    (await identify({ code: changed })).identities,
  );
});

test("a name from a map is taken only if it is an identifier", async () => {
  const map = {
    version: 3,
    sources: ["a.js"],
    names: ["*/ x", "a,b"],
    mappings: "AAAA,SAASA,EAAEC",
  };
  expect((await identify({ code: "function e(t){}", map })).identities.map(signature)).toEqual([
    "e(t)",
  ]);
});

test("private members and classes get their names back, and keep their built ones too", async () => {
  const built = esbuild("export class Vault { #check(pin) {} open() { this.#check() } }", {
    minify: true,
  });
  for (const form of [built, await terser(built)]) {
    const { identities, namer, classes } = await identify(form);
    expect(identities[0]).toMatchObject({
      name: "Vault.#check",
      builtName: expect.stringMatching(/^\w\.#\w$/),
    });
    expect(namer.renamedFrom(classes[0])).toBe("Vault");
  }
});

test.each([
  ["../src/cart.ts", "src/cart.ts"],
  ["../../../src/cart.ts", "src/cart.ts"],
  ["./cart.ts", "cart.ts"],
  ["..\\src\\cart.ts", "src/cart.ts"],
  ["../src/caf%C3%A9 100%.ts", "src/caf%C3%A9 100%.ts"],
  ["../src/caf%C3%A9.ts", "src/café.ts"],
  ["/app/src/cart.ts", "src/cart.ts"],
  ["file:///app/src/cart.ts", "src/cart.ts"],
  ["webpack://app/./src/cart.ts", "src/cart.ts"],
  ["webpack://@shop/app/./src/cart.vue?1a2b", "src/cart.vue"],
  ["webpack:///../shared/cart.ts", "shared/cart.ts"],
  ["https://example.com/src/cart.ts", "src/cart.ts"],
  ["../node_modules/.pnpm/pad@1.0.0/node_modules/pad/index.js", "node_modules/pad/index.js"],
  [null, "app.js"],
])("the source %j is shown as %j", async (source, file) => {
  const { namer } = await identify({
    code: "f()",
    map: { version: 3, sources: [source], mappings: "AAAA" },
  });
  expect(namer.originOf(0).file).toBe(file);
});

test("a source on the ignore list is a dependency", async () => {
  const map = { version: 3, sources: ["a.js", "b.js"], ignoreList: [1], mappings: "AAAA;ACAA" };
  const { identities } = await identify({ code: "function a() {}\nfunction b() {}", map });
  expect(identities.map(({ dependency }) => dependency)).toEqual([false, true]);
});
