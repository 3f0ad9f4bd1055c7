import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";

/** Recipes that build `<folder>/src/index.ts` into `<folder>/dist`, with maps and split chunks. */

const markType = (folder, type) =>
  writeFileSync(join(folder, "package.json"), JSON.stringify({ type }));

const filesIn = (folder, extension) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith(extension))
    .map((path) => join(folder, path));

async function tsc(folder, { target, module, outDir = "dist" }) {
  const { default: ts } = await import("typescript");
  const settings = { target, module, outDir, rootDir: "src", sourceMap: true, inlineSources: true };
  const unchecked = { noCheck: true, noLib: true, types: [], ignoreDeprecations: "6.0" };
  const { options } = ts.convertCompilerOptionsFromJson({ ...settings, ...unchecked }, folder);
  ts.createProgram(filesIn(join(folder, "src"), ".ts"), options).emit();
  markType(folder, module === "commonjs" ? "commonjs" : "module");
}

/** The plain JavaScript that Rollup, webpack and Babel start from. Gives its folder. */
async function stripTypes(folder) {
  await tsc(folder, { target: "es2022", module: "esnext", outDir: "js" });
  return join(folder, "js");
}

const withMap = (file) =>
  existsSync(`${file}.map`)
    ? {
        code: readFileSync(file, "utf8").replace(/\/\/# sourceMappingURL.*/, ""),
        map: JSON.parse(readFileSync(`${file}.map`, "utf8")),
      }
    : null;

async function terser(code, map) {
  const { minify } = await import("terser");
  return minify(code, { module: true, sourceMap: { content: map } });
}

async function esbuild(folder, options) {
  const { build } = await import("esbuild");
  const shape = { platform: "node", bundle: true, splitting: true, format: "esm", sourcemap: true };
  await build({
    absWorkingDir: folder,
    entryPoints: ["src/index.ts"],
    outdir: "dist",
    ...shape,
    ...options,
  });
  markType(folder, "module");
}

async function rollup(folder, { minify }) {
  const { rollup } = await import("rollup");
  const plugins = [{ load: withMap, renderChunk: minify ? (code) => terser(code) : undefined }];
  const bundle = await rollup({
    input: join(await stripTypes(folder), "index.js"),
    plugins,
    external: isBuiltin,
  });
  await bundle.write({ dir: join(folder, "dist"), sourcemap: true });
}

async function webpack(folder, { mode }) {
  const { default: webpack } = await import("webpack");
  const stats = await promisify(webpack)({
    mode,
    context: folder,
    entry: join(await stripTypes(folder), "index.js"),
    target: "node",
    devtool: "source-map",
    module: { rules: [{ test: /\.js$/, extractSourceMap: true }] },
    output: {
      path: join(folder, "dist"),
      filename: "index.js",
      module: false,
      library: { type: "commonjs2" },
    },
  });
  if (stats.hasErrors()) throw new Error(stats.toString());
  markType(folder, "commonjs");
}

async function vite(folder, { minify }) {
  const { build } = await import("vite");
  markType(folder, "module");
  await build({
    root: folder,
    logLevel: "silent",
    build: { ssr: "src/index.ts", sourcemap: true, minify },
  });
}

async function babel(folder) {
  const { transformSync } = await import("@babel/core");
  const { default: env } = await import("@babel/preset-env");
  const { writeFiles } = await import("./sandbox.js");
  const plain = await stripTypes(folder);
  for (const file of filesIn(plain, ".js")) {
    const { code, map } = withMap(file);
    const presets = [[env, { targets: "ie 11", modules: "commonjs" }]];
    const built = transformSync(code, {
      presets,
      inputSourceMap: map,
      sourceMaps: "inline",
      configFile: false,
    });
    writeFiles(join(folder, "dist"), { [file.slice(plain.length)]: built.code });
  }
  markType(folder, "commonjs");
}

export const builds = {
  "tsc, ES5 and CommonJS": (folder) => tsc(folder, { target: "es5", module: "commonjs" }),
  "tsc, ES2015": (folder) => tsc(folder, { target: "es2015", module: "commonjs" }),
  "tsc, modern ESM": (folder) => tsc(folder, { target: "es2022", module: "esnext" }),
  esbuild: (folder) => esbuild(folder, {}),
  "esbuild, minified": (folder) => esbuild(folder, { minify: true }),
  "esbuild, minified, async compiled down": (folder) =>
    esbuild(folder, { minify: true, supported: { "async-await": false } }),
  Rollup: (folder) => rollup(folder, { minify: false }),
  "Rollup and terser": (folder) => rollup(folder, { minify: true }),
  webpack: (folder) => webpack(folder, { mode: "development" }),
  "webpack, minified": (folder) => webpack(folder, { mode: "production" }),
  Vite: (folder) => vite(folder, { minify: false }),
  "Vite, minified": (folder) => vite(folder, { minify: true }),
  "Babel, ES5": babel,
};
