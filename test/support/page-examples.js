import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./sandbox.js";

/**
 * The examples of a docs page: one for each section that has a `console` block. A code block whose
 * first line is a comment with a path is a file; those before the first heading are in every example.
 */
export function pageExamples(page) {
  const sections = readFileSync(join(root, "docs", page), "utf8").split(/^#{2,3} /m);
  const filesIn = (text) =>
    Object.fromEntries(
      [...text.matchAll(/^```\w+\n(\/\/ (\S+\.\w+)\n[^]*?)^```/gm)].map(([, code, path]) => [
        path,
        code,
      ]),
    );
  return sections.flatMap((text) => {
    const sessions = [...text.matchAll(/^```console\n([^]*?)^```/gm)].map(([, session]) => session);
    const files = { ...filesIn(sections[0]), ...filesIn(text) };
    return sessions.length > 0 ? { title: text.split("\n")[0], files, sessions } : [];
  });
}

/** Runs the `$` lines of a `console` block, and gives the block as it comes out now. */
export async function replay(session, cwd) {
  let transcript = "";
  for (const [line, command] of session.matchAll(/^\$ (.*)\n/gm)) {
    const local = command.replace("npx logweave", `node "${join(root, "bin/logweave.js")}"`);
    const { stdout } = await run("sh", ["-c", `{ ${local}; } 2>&1`], { cwd });
    transcript += line + stdout;
  }
  return transcript;
}

/** Leaves out what differs from run to run: times, and the padding before them. */
export const steady = (transcript) =>
  transcript
    .replace(/\d\d:\d\d:\d\d\.\d+/g, "00:00")
    .replace(/(?<= {2}|\()[\d.]+ (ms|s|µs|ns)\b/g, "0 ms")
    .replace(/(?<=[^\s│]) +/g, " ");
