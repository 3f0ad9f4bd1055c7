// Usage: node test/bench/report.js [record] [profile] [json] [acorn] [memory] [viewer]
import { execFileSync, spawnSync } from "node:child_process";
import {
  copyFileSync,
  createReadStream,
  createWriteStream,
  mkdtempSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createGzip } from "node:zlib";
import { launchChromium } from "../support/chromium.js";

const bin = fileURLToPath(new URL("../../bin/logweave.js", import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "logweave-bench-"));
const installed = (path) => fileURLToPath(new URL(`../../node_modules/${path}`, import.meta.url));
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const megabytes = (file) => (statSync(join(cwd, file)).size / 1e6).toFixed(1);

/** Each `batch` makes 100 calls, itself included. */
const program = `
function leaf(n) { return n + 1; }
function walk(depth, n) { return depth === 0 ? leaf(n) : walk(depth - 1, n) + leaf(n); }
function batch(n) { let sum = leaf(n); for (let i = 0; i < 7; i++) sum += walk(6, n + i); return sum; }
const calls = Number(process.argv[2]);
for (let n = 0; n < calls / 100; n++) batch(n);
`;

const parser = `
const [acorn, path] = [require("./acorn.cjs"), process.argv[2]];
acorn.parse(require("node:fs").readFileSync(path, "utf8"), { ecmaVersion: 2022 });
`;

const clockReads = `
const { performance } = require("node:perf_hooks");
let sum = 0;
for (let n = Number(process.argv[2]); n--; ) sum += performance.now() - performance.now();
`;

/** The least that reads a json trace: whole lines in blocks, each parsed and dropped. */
const bareParse = `
const { openSync, readSync } = require("node:fs");
const [file, block] = [openSync(process.argv[2]), Buffer.alloc(1 << 16)];
for (let offset = 0, size; (size = readSync(file, block, 0, block.length, offset)); ) {
  const end = block.lastIndexOf(10, size - 1);
  for (const line of block.toString("utf8", 0, end).split("\\n")) JSON.parse(line);
  offset += end + 1;
}
`;

const probe = `process.on("exit", () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  console.error("\\n" + JSON.stringify({ cpu: (userCPUTime + systemCPUTime) / 1e6, memory: maxRSS / 1024 }));
});`;

/** Gives seconds of wall clock and of CPU, and the peak of memory in MB. */
function measure(args, env) {
  const began = performance.now();
  const options = { cwd, env, encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["-r", "./probe.cjs", ...args],
    options,
  );
  if (status !== 0) throw new Error(stderr);
  return {
    wall: (performance.now() - began) / 1000,
    stdout,
    ...JSON.parse(stderr.trim().split("\n").at(-1)),
  };
}

function record(calls, values, file = "run.lwr") {
  rmSync(join(cwd, file), { force: true });
  const env = { LOGWEAVE_FORMAT: "record", LOGWEAVE_VALUES: values, LOGWEAVE_OUT: file };
  return measure(["traced.cjs", String(calls)], env);
}

const describe = ({ wall, cpu, memory }) =>
  `${wall.toFixed(1)} s, ${cpu.toFixed(1)} s of CPU, ${memory.toFixed(0)} MB`;

function traceAsJson(args) {
  rmSync(join(cwd, "run.json"), { force: true });
  measure(args, { LOGWEAVE_FORMAT: "json", LOGWEAVE_OUT: "run.json" });
}

const reportJson = (format) =>
  measure([bin, "report", "run.json", "--format", format, "--out", "out.txt"], {});

/** Each report is timed between two bare parses, since a machine's speed drifts. */
function compareWithParse(title) {
  let before = measure(["parse.cjs", "run.json"], {});
  for (const format of ["profile", "tree"]) {
    const result = reportJson(format);
    const after = measure(["parse.cjs", "run.json"], {});
    const ratio = (2 * result.cpu) / (before.cpu + after.cpu);
    console.log(
      `${format} of ${title}, json (${megabytes("run.json")} MB): ${describe(result)}; ${ratio.toFixed(2)}× a bare JSON.parse`,
    );
    before = after;
  }
}

const benchmarks = {
  record() {
    const calls = 10e6;
    const cost = (run) => ((run(calls).cpu - run(100).cpu) / calls) * 1e9;
    const rounds = Array.from({ length: 5 }, () => ({
      clock: cost((count) => measure(["clock.cjs", String(count)], {})),
      call: cost((count) => record(count, "off")),
    }));
    const [clock, call] = ["clock", "call"].map((key) => median(rounds.map((round) => round[key])));
    console.log(
      `record, no values: ${call.toFixed(0)} ns of CPU a call; two clock reads ${clock.toFixed(0)} ns; ${(call / clock).toFixed(2)}×`,
    );
    for (const count of [10e6, 100e6]) {
      console.log(
        `record, ${count / 1e6} million calls: ${describe(record(count, "off"))}; file ${megabytes("run.lwr")} MB`,
      );
    }
  },

  async profile() {
    for (const values of ["off", "on"]) {
      record(10e6, values);
      // Streamed, since a child's peak of memory starts from its parent's.
      await pipeline(
        createReadStream(join(cwd, "run.lwr")),
        createGzip({ level: 1 }),
        createWriteStream(join(cwd, "run.lwr.gz")),
      );
      for (const file of ["run.lwr", "run.lwr.gz"]) {
        const result = measure([bin, "report", file, "--format", "profile", "--json"], {});
        const calls = JSON.parse(result.stdout).functions.reduce((sum, row) => sum + row.calls, 0);
        if (calls !== 10e6) throw new Error(`The profile counts ${calls} calls.`);
        console.log(
          `profile of 10 million calls, values ${values}, ${file} (${megabytes(file)} MB): ${describe(result)}`,
        );
      }
    }
  },

  json() {
    traceAsJson(["traced.cjs", "1000000"]);
    compareWithParse("1 million calls");
  },

  acorn() {
    copyFileSync(installed("acorn/dist/acorn.js"), join(cwd, "library.cjs"));
    measure([bin, "library.cjs", "--out", "acorn.cjs", "--deps"], {});
    traceAsJson(["parser.cjs", installed("commander/lib/command.js")]);
    compareWithParse("acorn parsing a file");
  },

  memory() {
    for (const count of [1e6, 5e6]) {
      traceAsJson(["traced.cjs", String(count)]);
      console.log(
        `profile of ${count / 1e6} million calls, json: ${describe(reportJson("profile"))}`,
      );
    }
  },

  async viewer() {
    record(1e6, "on");
    const written = measure([bin, "report", "run.lwr", "--out", "run.html"], {});
    console.log(`html of 1 million calls (${megabytes("run.html")} MB): ${describe(written)}`);
    const browser = await launchChromium();
    const page = await browser.newPage({ viewport: { width: 1400, height: 800 } });
    const began = performance.now();
    await page.goto(pathToFileURL(join(cwd, "run.html")).href);
    await page.getByRole("treeitem").first().waitFor();
    console.log(`viewer opens in ${((performance.now() - began) / 1000).toFixed(1)} s`);
    const frames = await page.evaluate(async () => {
      const { document, requestAnimationFrame, KeyboardEvent } = globalThis;
      const times = [];
      for (const key of "w".repeat(20) + "d".repeat(20) + "s".repeat(20) + "wsws".repeat(5)) {
        const start = performance.now();
        document.body.dispatchEvent(new KeyboardEvent("keydown", { key }));
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
        times.push(performance.now() - start);
      }
      return times;
    });
    console.log(
      `zoom and pan: ${median(frames).toFixed(0)} ms a frame, at worst ${Math.max(...frames).toFixed(0)} ms`,
    );
    await browser.close();
  },
};

try {
  writeFileSync(join(cwd, "app.cjs"), program);
  writeFileSync(join(cwd, "clock.cjs"), clockReads);
  writeFileSync(join(cwd, "parse.cjs"), bareParse);
  writeFileSync(join(cwd, "parser.cjs"), parser);
  writeFileSync(join(cwd, "probe.cjs"), probe);
  execFileSync(process.execPath, [bin, "app.cjs", "--out", "traced.cjs", "--quiet"], { cwd });
  const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(benchmarks);
  for (const name of chosen) await benchmarks[name]();
} finally {
  rmSync(cwd, { recursive: true });
}
