import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { weaveTree } from "../../src/project/weave-tree.js";
import { jsonLines, node } from "./sandbox.js";

/** A script that calls one function of this name, and prints 3. */
export const script = (name = "add") =>
  `function ${name}(left, right) {\n  return left + right;\n}\nconsole.log(${name}(1, 2));\n`;

/** Weaves `dist` to `out` in this process, unless told otherwise. */
export const weave = (cwd, options) => weaveTree({ cwd, input: ["dist"], out: "out", ...options });

export const read = (cwd, path) => readFileSync(join(cwd, path), "utf8");

/** Each warning as one line. */
export const said = ({ warnings }) => warnings.map(({ file, message }) => `${file}: ${message}`);

/** The exit status and message of a run that must fail. */
export const refusal = (promise) =>
  promise.then(
    () => "it did not fail",
    (error) => `${error.exitStatus} ${error.message}`,
  );

/** Every path under `folder`, with its mode and its content or target. */
export function snapshot(folder, prefix = "") {
  const entries = readdirSync(folder).flatMap((name) => {
    const [file, path] = [join(folder, name), prefix + name];
    const stats = lstatSync(file);
    const mode = (stats.mode & 0o777).toString(8);
    if (stats.isSymbolicLink()) return [[path, `-> ${readlinkSync(file)}`]];
    if (stats.isFile()) return [[path, `${mode} ${readFileSync(file, "latin1")}`]];
    return [[path, `${mode} folder`], ...Object.entries(snapshot(file, `${path}/`))];
  });
  return Object.fromEntries(entries);
}

export const paths = (cwd, folder) => Object.keys(snapshot(join(cwd, folder))).sort();

/** Runs a woven script, which must succeed, and gives its output and the calls it traced. */
export async function traced(cwd, file) {
  const { status, stdout, stderr } = await node([file], { cwd, env: { LOGWEAVE_FORMAT: "json" } });
  expect(stderr.split("\n").filter((line) => /^[^{]/.test(line))).toEqual([]);
  expect(status).toBe(0);
  return { stdout, calls: jsonLines(stderr).map(({ name }) => name) };
}
