import { join } from "node:path";
import { expect, test } from "vitest";
import { logweave, node, root, sandbox } from "../support/sandbox.js";

test.each(["trace", "off"])("at level %s, each stack frame keeps its place", async (level) => {
  const input = join(root, "fixtures/stacks");
  const out = join(sandbox(), "out");
  await logweave([input, "--out", out, "--level", level]);
  const stacksIn = async (folder) => {
    const { stdout } = await node(["--enable-source-maps", join(folder, "index.mjs")]);
    expect(stdout).not.toContain("$lw");
    // Node words a frame differently once it has a map.
    return stdout.replace(/^ +at .*?([^/]+:\d+:\d+)\)?$/gm, "$1");
  };
  const original = await stacksIn(input);
  expect(original.match(/^\d+ \w*Error/gm)).toHaveLength(31);
  expect(await stacksIn(out)).toBe(original);
});
