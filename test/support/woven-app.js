import { expect } from "vitest";
import { weaveTree } from "../../src/project/weave-tree.js";
import { jsonLines, node, sandbox } from "./sandbox.js";

/** Weaves the `dist` among `files` (or in a folder) to `out`. `run` gives a process's end and its records. */
export async function wovenApp(files, config = {}) {
  const cwd = typeof files === "string" ? files : sandbox(files);
  const summary = await weaveTree({ cwd, input: ["dist"], out: "out", threads: 1, ...config });
  async function run(entry = "main.js", env = {}) {
    const ended = await node([`out/${entry}`], { cwd, env: { LOGWEAVE_FORMAT: "json", ...env } });
    expect(ended.status, ended.stderr.slice(-1500)).toBe(0);
    const records = jsonLines(ended.stderr);
    const ofType = (wanted) => records.filter(({ type }) => type === wanted);
    return { ...ended, records, ofType, calls: ofType("call") };
  }
  const messages = summary.warnings.map(({ message }) => message);
  return { cwd, summary, messages, run };
}
