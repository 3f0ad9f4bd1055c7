// Usage: node test/report/screenshot.js. Makes docs/viewer.png from the walk-through's app.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { launchChromium } from "../support/chromium.js";

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "logweave-"));
const node = (args, env) => execFileSync(process.execPath, args, { cwd, env });

node([inProject("fixtures/billing/build.js"), cwd]);
node([inProject("bin/logweave.js"), "dist", "--out", "dist-traced", "--quiet"]);
// With no frames, the picture holds no path of the machine that made it.
node(["--stack-trace-limit=0", "dist-traced/main.mjs"], {
  SHOP_LOCALE: "de-DE",
  LOGWEAVE_FORMAT: "record",
  LOGWEAVE_OUT: "billing.lwr",
});
node([inProject("bin/logweave.js"), "report", "billing.lwr", "--out", "billing.html"]);

const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 1280, height: 680 } });
await page.goto(pathToFileURL(join(cwd, "billing.html")).href);
for (const key of "ew") await page.getByRole("tree").press(key);
await page.getByRole("treeitem", { selected: true }).waitFor();
await page.screenshot({ path: inProject("docs/viewer.png") });
await browser.close();
rmSync(cwd, { recursive: true });
