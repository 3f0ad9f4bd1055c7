import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { logweave, node, root, sandbox } from "../support/sandbox.js";

const installed = join(root, "node_modules");

/** Each workload, and the files of its package that it has no use for, which only take time. */
const WORKLOADS = [
  ["lodash", /\/lodash\/(fp|.*(?<!lodash)\.js$)/],
  ["marked"],
  ["acorn"],
  ["typescript", /\/lib\/(?!typescript\.js$)/],
  ["express"],
  ["react-dom", /(client|profiling|edge|bun)\.(development|production)\.js$/],
  ["three", /\/(src|examples)$|webgpu|tsl|\.min\.js$|\.cjs$/],
  ["rollup-browser", /dist\/rollup\.browser\.js/, "@rollup/browser"],
  ["rxjs", /\/(src|esm5?|types|bundles)$/],
  ["handlebars", /\/(amd|uglify-js)$|dist\/handlebars\./],
  ["ajv"],
  ["vue", /(esm-\w+|global)(\.prod)?\.js$|\/(compiler-sfc|postcss)$/],
  ["moment", /\/(locale|src|min|dist)$/],
  ["yaml", /\/browser$/],
];

/** Copies a package, and all that it needs, into `modules`. */
function install(name, modules, unused, from = installed) {
  const source = existsSync(join(from, name)) ? join(from, name) : join(installed, name);
  const target = join(modules, source.slice(installed.length));
  if (existsSync(target) || !existsSync(source)) return;
  const filter = (path) => !unused?.test(path) && !/\.d\.[cm]?ts$/.test(path);
  cpSync(source, target, { recursive: true, filter });
  const { dependencies, peerDependencies, peerDependenciesMeta } = JSON.parse(
    readFileSync(join(source, "package.json")),
  );
  for (const needed of Object.keys({ ...dependencies, ...peerDependencies })) {
    if (!peerDependenciesMeta?.[needed])
      install(needed, modules, unused, join(source, "node_modules"));
  }
}

test.each(WORKLOADS)(
  "%s gives the same results woven",
  async (...[workload, unused, name = workload]) => {
    const cwd = sandbox();
    install(name, join(cwd, "app/node_modules"), unused);
    cpSync(join(root, "fixtures/workloads", `${workload}.js`), join(cwd, "app/work.mjs"));

    const flags = ["--deps", "--exclude", "work.mjs", "--json"];
    const summary = JSON.parse(
      (await logweave(["app", "--out", "traced", ...flags], { cwd })).stdout,
    );
    expect(summary.files.failed).toBe(0);
    expect(summary.functions.unsafe).toBeLessThan(summary.functions.woven / 1000);

    const original = await node(["app/work.mjs"], { cwd });
    expect(original).toMatchObject({ status: 0, stdout: expect.stringMatching(/\S/) });
    const woven = await node(["traced/work.mjs"], { cwd, env: { LOGWEAVE_OUT: "trace.txt" } });
    expect(woven).toEqual(original);
    expect(readFileSync(join(cwd, "trace.txt"), "utf8").split("\n").length).toBeGreaterThan(100);
  },
);
