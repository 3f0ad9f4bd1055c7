import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** A folder that holds `files` (path to content), and is removed when the test ends. */
export function sandbox(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "logweave-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

const inherited = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(LOGWEAVE_|OTEL_|(NO|FORCE)_COLOR)/.test(name)),
);

/** Runs a program to its end, and gives `{ status, signal, stdout, stderr }` however it ends. */
export function run(command, args, { env, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const settings = { env: { ...inherited, ...env }, maxBuffer: 2 ** 28, ...options };
    const child = execFile(command, args, settings, (error, stdout, stderr) => {
      if (typeof error?.code === "string") reject(error);
      else resolve({ status: child.exitCode, signal: child.signalCode, stdout, stderr });
    });
  });
}

export const node = (args, options) => run(process.execPath, args, options);

export const logweave = (args, options) => node([join(root, "bin/logweave.js"), ...args], options);

export const jsonLines = (text) =>
  text
    .split("\n")
    .filter((line) => line.startsWith("{"))
    .map((line) => JSON.parse(line));
