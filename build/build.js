import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { build } from "esbuild";
import { runtimeBundles, viewerBundle } from "./texts.js";
import { buildTool } from "./tool.js";

const manifest = JSON.parse(await readFile("package.json", "utf8"));

/** A digest of all that decides what a weave writes. */
async function buildId(runtime) {
  const hash = createHash("sha256").update(JSON.stringify([manifest, runtime]));
  const sources = (await readdir("src", { recursive: true })).filter((f) => f.endsWith(".ts"));
  for (const file of sources.sort()) hash.update(await readFile(join("src", file)));
  for (const name of Object.keys(manifest.dependencies)) {
    hash.update(await readFile(join("node_modules", name, "package.json")));
  }
  return hash.digest("base64url").slice(0, 22);
}

const generate = (name, value) =>
  writeFile(`dist/generated/${name}.js`, `export default ${JSON.stringify(value)};\n`);

await rm("dist", { recursive: true, force: true });
await mkdir("dist/generated", { recursive: true });
const runtime = await runtimeBundles();
await generate("runtime-bundles", runtime);
await generate("viewer-bundle", await viewerBundle());
await generate("build", { version: manifest.version, id: await buildId(runtime) });
await buildTool(manifest);

// With no chunks, so that it can be copied alone to where a woven program runs.
await build({
  entryPoints: ["src/opentelemetry.ts"],
  outdir: "dist",
  bundle: true,
  format: "esm",
  target: "es2020",
});
