import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { parse as parseYaml } from "yaml";
import { weaveCode } from "../../../dist/index.js";
import { runCase } from "./run-case.js";

const [checkout, configFile] = process.argv.slice(2);
const options = configFile ? (await import(pathToFileURL(configFile))).default : {};
const harnessScripts = new Map();

const weave = (code, filename) => weaveCode(code, { ...options, filename });
const send = (message) => new Promise((sent) => process.send(message, sent));

async function harnessOf(names, woven) {
  const key = `${woven} ${names}`;
  if (!harnessScripts.has(key)) {
    const code = names
      .map((name) => readFileSync(join(checkout, "harness", name), "utf8"))
      .join("\n");
    harnessScripts.set(key, new Script(woven ? (await weave(code, "harness.js")).code : code));
  }
  return harnessScripts.get(key);
}

function modesOf(flags) {
  if (flags.includes("module")) return ["module"];
  if (flags.includes("onlyStrict")) return ["strict"];
  return flags.includes("noStrict") || flags.includes("raw") ? ["sloppy"] : ["sloppy", "strict"];
}

async function runFile(path) {
  const file = join(checkout, "test", path);
  const text = readFileSync(file, "utf8");
  const frontMatter = /\/\*---([^]*?)---\*\//.exec(text)[1].replace(/\r\n?/g, "\n");
  const { flags = [], includes = [], negative } = parseYaml(frontMatter);
  const isAsync = flags.includes("async");
  const needed = flags.includes("raw")
    ? []
    : ["assert.js", "sta.js", ...(isAsync ? ["doneprintHandle.js"] : []), ...includes];

  for (const mode of modesOf(flags)) {
    const code = mode === "strict" ? `"use strict";\n${text}` : text;
    const run = async (woven, prepare) => {
      await send({ started: { path, mode, woven } });
      const harness = await harnessOf(needed, woven);
      const isModule = mode === "module";
      return runCase({ file, code, isModule, isAsync, negative, harness, prepare });
    };

    const result = { path, mode, woven: 0, unsafe: 0 };
    result.failsUnwoven = Boolean((await run(false, (source) => source)).failure);
    if (!result.failsUnwoven) {
      const weaveAndCount = async (source, name, isModule) => {
        const { code, functions, warnings } = await weave(source, isModule ? `${name}.mjs` : name);
        for (const { status } of functions) if (status in result) result[status]++;
        const refusal = warnings.find(({ code }) => /parse-error|not-javascript/.test(code));
        if (refusal && name === file && !negative) result.refused = refusal.message.split(".")[0];
        return code;
      };
      Object.assign(result, await run(true, weaveAndCount));
    }
    await send({ result });
  }
}

// Many cases leave a rejected promise behind on purpose.
process.on("unhandledRejection", () => {});
process.on("message", async (path) => {
  await runFile(path).catch((error) => {
    console.error(path, error);
    process.exit(1);
  });
  await send({ idle: true });
});
await send({ idle: true });
