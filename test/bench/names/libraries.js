import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { bundlers } from "../../compiler/names/bundlers.js";

const installed = (path) =>
  fileURLToPath(new URL(`../../../node_modules/${path}`, import.meta.url));

/** A minified file and its map, as the library's authors built them. */
const published = (path) => async () => {
  const file = installed(path);
  const map = JSON.parse(readFileSync(`${file}.map`, "utf8"));
  const texts = map.sources.map((source, index) => {
    const beside = resolve(dirname(file), source);
    return map.sourcesContent?.[index] ?? (existsSync(beside) ? readFileSync(beside, "utf8") : "");
  });
  return { code: readFileSync(file, "utf8"), map, texts };
};

const minified = (path, tool) => async () => {
  const { code, map } = await bundlers[tool](installed(path), { minify: true });
  return { code, map, texts: map.sourcesContent };
};

export const LIBRARIES = {
  "axios, as published": published("axios/dist/axios.min.js"),
  "marked, as published": published("marked/lib/marked.umd.js"),
  "moment, as published": published("moment/min/moment.min.js"),
  "preact, as published": published("preact/dist/preact.mjs"),
  "rollup, as published": published("@rollup/browser/dist/rollup.browser.js"),
  "tar, as published": published("tar/dist/esm/index.min.js"),
  "lodash, esbuild": minified("lodash/lodash.js", "esbuild"),
  "lodash, Rollup + terser": minified("lodash/lodash.js", "rollup"),
  "three, esbuild": minified("three/build/three.core.js", "esbuild"),
  "three, Vite": minified("three/build/three.core.js", "vite"),
  "vue, Vite": minified("vue/dist/vue.esm-browser.js", "vite"),
  "vue, Rollup + terser": minified("vue/dist/vue.esm-browser.js", "rollup"),
  "rxjs, webpack": minified("rxjs/dist/esm/index.js", "webpack"),
  "acorn, webpack": minified("acorn/dist/acorn.mjs", "webpack"),
};
