import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: "string" },
    only: { type: "string", default: "" },
    quick: { type: "boolean", default: false },
    cli: { type: "string" },
  },
});
export const settings = {
  rounds: Number(values.rounds ?? (values.quick ? 1 : 7)),
  quick: values.quick,
  only: values.only,
  suites: positionals,
};
export const wanted = (row) => new RegExp(values.only).test(row);

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const installed = (path) => here(`../../../node_modules/${path}`);
export const CLI = values.cli ? resolve(values.cli) : here("../../../bin/logweave.js");

export const work = mkdtempSync(join(tmpdir(), "logweave-bench-"));
process.on("exit", () => rmSync(work, { recursive: true, force: true }));

export const remove = (path) => rmSync(join(work, path), { recursive: true, force: true });

export function write(path, content) {
  mkdirSync(dirname(join(work, path)), { recursive: true });
  writeFileSync(join(work, path), content);
}

/** A digest of all the files in a folder. */
export function digestOf(folder) {
  const hash = createHash("sha1");
  for (const path of readdirSync(join(work, folder), { recursive: true }).sort()) {
    const file = join(work, folder, path);
    if (statSync(file).isFile()) hash.update(path).update(readFileSync(file));
  }
  return hash.digest("hex");
}

/** Runs Node to its end. It inherits no variables: some, such as extra certificates, slow its start. */
export function node(args, env = {}) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: work,
    env,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${stderr.slice(0, 2000)}`);
  return { ms: performance.now() - started, stdout };
}

/** A whole process's time, CPU time and peak memory. */
export function measureProcess(args) {
  const { ms, stdout } = node(["--require", here("programs/usage.cjs"), ...args]);
  return { ms, ...JSON.parse(stdout.trim().split("\n").at(-1)) };
}

/** For a program that times itself, and prints `{ ms, result }`. */
export const timed = (args, env) => JSON.parse(node(args, env).stdout);

/** Runs each contender once a round. Those that give a `result` must all give the same. */
export function interleave(contenders, rounds = settings.rounds) {
  const entries = Object.entries(contenders);
  const runs = Object.fromEntries(entries.map(([name]) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of round % 2 ? entries.toReversed() : entries) runs[name].push(run());
  }
  const results = new Set(
    Object.values(runs)
      .flat()
      .map(({ result }) => result),
  );
  if (results.size > 1) throw new Error(`The results differ: ${[...results].join(", ")}`);
  return runs;
}

export function summarize(runs, unit) {
  const sorted = runs.map((run) => run[unit]).sort((a, b) => a - b);
  const median = sorted[sorted.length >> 1];
  const spread = (sorted.at(-1) - sorted[0]) / 2;
  return { median, text: `${median.toFixed(0)} ±${spread.toFixed(0)} ${unit}` };
}

export function report(row, value, { atMost = Infinity, atLeast = 0 } = {}, detail = "") {
  const target = atLeast ? `≥ ${atLeast}` : atMost < Infinity ? `≤ ${atMost}` : "";
  const verdict = target && (value <= atMost && value >= atLeast ? "met" : "MISSED");
  const figure = value.toFixed(2).padStart(6);
  console.log(`${row.padEnd(58)}${figure}  ${target.padEnd(7)}${verdict.padEnd(7)} ${detail}`);
}

/** Prints the ratio of two contenders' medians. */
export function compare(row, over, under, { unit = "ms", ...target } = {}) {
  const [a, b] = [summarize(over, unit), summarize(under, unit)];
  report(row, a.median / b.median, target, `${a.text} / ${b.text}`);
}
