import { createHash } from "node:crypto";
import { join } from "node:path";
import { expect } from "vitest";
import { browserTests, serve } from "../support/browser.js";
import { weave } from "../support/copy.js";
import { sandbox } from "../support/sandbox.js";

const test = browserTests();
const sri = (text) => `sha384-${createHash("sha384").update(text).digest("base64")}`;

test("a page that pins its scripts by hash accepts the woven ones", async ({ page }) => {
  const classic = "function start() { self.ran = ['classic']; }\nstart();";
  const main = "import { mark } from 'lib';\nmark('module');";
  const lib = "export function mark(name) { self.ran.push(name); }";
  const importMap = JSON.stringify({
    imports: { lib: "/js/lib.js" },
    integrity: { "/js/lib.js": sri(lib) },
  });
  const cwd = sandbox({
    "dist/js/classic.js": classic,
    "dist/js/main.js": main,
    "dist/js/lib.js": lib,
    "dist/index.html": `<!doctype html>
      <meta http-equiv="Content-Security-Policy" content="script-src 'self' '${sri(importMap)}'">
      <script type="importmap">${importMap}</script>
      <script src="js/classic.js" integrity="${sri(classic)}"></script>
      <script type="module" src="/js/main.js" integrity="${sri(main)}"></script>`,
  });
  expect(await weave(cwd)).toMatchObject({ files: { woven: 2 }, warnings: [] });
  await page.goto(await serve(join(cwd, "out")));
  expect(await page.evaluate("self.ran")).toEqual(["classic", "module"]);
});
