import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const built = (code, map) => ({ code, map: JSON.parse(String(map)) });

/** Each bundles a JavaScript entry as CommonJS, with its real tool, and gives `{ code, map }`. */
export const bundlers = {
  async esbuild(entry, { minify, target }) {
    const { build } = await import("esbuild");
    const { outputFiles } = await build({
      entryPoints: [entry],
      outfile: join(dirname(entry), "../dist/out.js"),
      bundle: true,
      format: "cjs",
      sourcemap: "external",
      write: false,
      logLevel: "error",
      minify,
      target,
    });
    return built(outputFiles[1].text, outputFiles[0].text);
  },

  async rollup(entry, { minify }) {
    const { rollup } = await import("rollup");
    const bundle = await rollup({ input: entry, logLevel: "silent" });
    const file = join(dirname(entry), "../dist/out.js");
    const [chunk] = (await bundle.generate({ file, format: "cjs", sourcemap: "hidden" })).output;
    const plain = built(chunk.code, chunk.map);
    return minify ? terser(plain) : plain;
  },

  async vite(entry, { minify }) {
    const { build } = await import("vite");
    const [{ output }] = await build({
      root: join(dirname(entry), ".."),
      configFile: false,
      logLevel: "silent",
      build: {
        lib: { entry, formats: ["cjs"], fileName: "out" },
        sourcemap: "hidden",
        write: false,
        minify,
      },
    });
    return built(output[0].code, output[0].map);
  },

  async webpack(entry, { minify }) {
    const { default: webpack } = await import("webpack");
    const path = mkdtempSync(join(tmpdir(), "logweave-"));
    const config = {
      mode: minify ? "production" : "development",
      context: join(dirname(entry), ".."),
      entry,
      devtool: "hidden-source-map",
      output: { path, filename: "out.js", library: { type: "commonjs2" } },
    };
    try {
      const stats = await new Promise((resolve, reject) => {
        webpack(config, (error, result) => (error ? reject(error) : resolve(result)));
      });
      if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
      return built(
        readFileSync(join(path, "out.js"), "utf8"),
        readFileSync(join(path, "out.js.map")),
      );
    } finally {
      rmSync(path, { recursive: true });
    }
  },
};

export async function terser({ code, map }) {
  const { minify } = await import("terser");
  const result = await minify(code, {
    toplevel: true,
    sourceMap: { content: map, includeSources: true },
  });
  return built(result.code, result.map);
}
