import { join } from "node:path";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { logweave, node, sandbox } from "../../support/sandbox.js";

const SOURCE = [
  "const fail = (text) => { const face = '😀'; throw new Error(face + text); };",
  "class Cart { get total() { return fail('\u2028'); } static of = (x) => new Cart().total + x; }",
  "function* steps() { yield [1].map((x) => Cart.of(x)); }",
  "async function main() { await 0; return [...steps()]; }",
  "main().catch((error) => console.log(error.stack));",
].join("\r\n");

function minified(sourcemap) {
  return transformSync(SOURCE, {
    sourcefile: "../src/app.js",
    format: "cjs",
    minify: true,
    sourcemap,
  });
}

const linked = ({ code, map }) => ({
  "app.js": `${code}//# sourceMappingURL=app.js.map\n`,
  "app.js.map": map,
});

test.each([
  ["no map", () => ({ "app.js": SOURCE })],
  ["no map and a hashbang", () => ({ "app.js": `#!/usr/bin/env node\n${SOURCE}` })],
  ["an external map", () => linked(minified("external"))],
  ["an inline map", () => ({ "app.js": minified("inline").code })],
])("with %s, a stack has the same places woven and unwoven", async (_, files) => {
  const cwd = sandbox(
    Object.fromEntries(Object.entries(files()).map(([name, text]) => [`dist é#%/${name}`, text])),
  );
  await logweave(["dist é#%", "--out", "copies/a b#%"], { cwd });
  const placesIn = async (folder) => {
    const { stdout } = await node(["--enable-source-maps", join(folder, "app.js")], { cwd });
    return stdout.match(/\/[^(\n]*app\.js:\d+:\d+/g);
  };
  const original = await placesIn("dist é#%");
  expect(original).toHaveLength(6);
  expect(await placesIn("copies/a b#%")).toEqual(original);
});
