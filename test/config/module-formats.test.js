import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { logweave, node, sandbox } from "../support/sandbox.js";

const shared = {
  "dist/a.js": "function pay(pin, code) {}\npay(1, 2);",
  "node_modules/names/index.js": 'exports.name = "code";',
};
const esm = {
  "logweave.config.js": `import { mask, here } from "./rules/mask.js";
    import { name } from "names";
    export default { input: here + "../dist", out: "t", rules: { match: "pay", mask: [mask, name] } };`,
  "rules/mask.js": `import { fileURLToPath } from "node:url";
    export const mask = await "pin", here = fileURLToPath(new URL(".", import.meta.url));`,
};
const commonjs = {
  "logweave.config.js": `const { mask, here } = require("./rules/mask");
    const input = require("path").join(here, "../dist");
    module.exports = { input, out: "t", rules: { match: "pay", mask: [mask, require("names").name] } };`,
  "rules/mask.js": 'module.exports = { mask: "pin", here: __dirname };',
};

test.each([
  ["commonjs", esm],
  [undefined, esm],
  ["module", commonjs],
])("loads a config in the other syntax under the type %s", async (type, files) => {
  const cwd = sandbox({ ...shared, ...files, "package.json": JSON.stringify({ type }) });
  const before = readdirSync(cwd);
  expect(await logweave(["--quiet"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  expect(readdirSync(cwd)).toEqual([...before, "t"]);
  const { stdout, stderr } = await node(["t/a.js"], { cwd });
  expect(stdout + stderr).toContain("pay(pin=XXXMASKEDXXX, code=XXXMASKEDXXX)");
});

test.each([
  ["cjs", "export default {};", "it is an ES module, so name it logweave.config.mjs"],
  ["mjs", "module.exports = {};", "it is CommonJS, so name it logweave.config.cjs"],
  ["js", "export default {\n  out: ,\n};", 'Unexpected ",", at logweave.config.js:2:8'],
  ["js", "export default { out: nope };", "nope is not defined"],
])("explains a .%s config that holds %j", async (extension, code, reason) => {
  const name = `logweave.config.${extension}`;
  const cwd = sandbox({ [name]: code, "package.json": '{"type":"commonjs"}' });
  expect(await logweave([], { cwd })).toMatchObject({
    status: 2,
    stderr: `${name}: error: The config cannot be loaded: ${reason}. Correct the file, or choose another with --config. [config-unreadable]\n`,
  });
});
