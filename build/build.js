import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { build } from "esbuild";

async function bundleToText(entry, options) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    target: "es2020",
    legalComments: "none",
    ...options,
  });
  return outputFiles[0].text.trim();
}

/**
 * Each file in runtime/entries becomes one line of script, whose exports are in `$exports`.
 * esbuild's own wrapper is of no use: it names `Object`, which the woven file may have declared.
 */
async function runtimeBundles() {
  const bundles = {};
  for (const file of await readdir("src/runtime/entries")) {
    const options = { format: "esm", supported: { "template-literal": false } };
    const text = await bundleToText(`src/runtime/entries/${file}`, options);
    if (text.includes("\n")) throw new Error(`${file} must fit one line, or line numbers move`);
    // esbuild leaves tabs raw in strings, where an editor might turn them into spaces.
    const [, body, names] = /^(.*)export\{([^}]*)\};$/s.exec(text.replaceAll("\t", "\\t"));
    const members = names.replace(/([\w$]+) as ([\w$]+)/g, "$2:$1");
    bundles[basename(file, ".ts")] =
      `var $exports=(()=>{"use strict";${body}return{${members}}})();`;
  }
  return bundles;
}

async function viewerBundle() {
  return {
    script: await bundleToText("src/report/viewer/main.ts", { format: "iife" }),
    style: await bundleToText("src/report/viewer/style.css"),
  };
}

const writeData = (file, value) => writeFile(file, `export default ${JSON.stringify(value)};\n`);

await rm("dist", { recursive: true, force: true });
await mkdir("dist");
await writeData("dist/runtime-bundles.js", await runtimeBundles());
await writeData("dist/viewer-bundle.js", await viewerBundle());

// One bundle starts faster than many files; what a command imports lazily stays a chunk apart.
await build({
  entryPoints: {
    index: "src/index.ts",
    cli: "src/cli/main.ts",
    "weave-worker": "src/tree/weave-worker.ts",
  },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  packages: "external",
  external: ["#*"],
});

// With no chunks, so that it can be copied alone to where a woven program runs.
await build({
  entryPoints: ["src/opentelemetry.ts"],
  outdir: "dist",
  bundle: true,
  format: "esm",
  target: "es2020",
});
