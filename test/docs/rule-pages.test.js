import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { configEntries, traceEntries } from "../../src/config/config-schema.js";
import { ruleEntries } from "../../src/config/rule-schema.js";
import { pageExamples, replay, steady } from "../support/page-examples.js";
import { root, sandbox } from "../support/sandbox.js";

describe.each(["selection.md", "config.md", "recipes.md"])("%s", (page) => {
  test.each(pageExamples(page))("$title", async ({ files, sessions }) => {
    const cwd = sandbox({ "package.json": '{ "type": "module" }', ...files });
    for (const session of sessions)
      expect(steady(await replay(session, cwd))).toBe(steady(session));
  });
});

test("config.md names every option", () => {
  const page = readFileSync(join(root, "docs/config.md"), "utf8");
  const keys = Object.keys({ ...configEntries, ...traceEntries, ...ruleEntries });
  expect(keys.filter((key) => !page.includes(`\`${key}\``))).toEqual([]);
});
