import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { findExcerpts } from "../../src/report/html/find-excerpts.js";
import { browserTests } from "../support/browser.js";
import { sandbox } from "../support/sandbox.js";
import { call, declined, error, none, recordingOf, report, saved } from "./support.js";

const browserTest = browserTests();
const shop = [
  call(
    "checkout",
    0,
    80,
    { args: { cart: { owner: { city: "Köln" } } }, ...declined },
    call(
      "total",
      1,
      30,
      { ...none, result: 14.4 },
      call("tax", 2, 3, { ...none, result: 2.4 }),
      call("tax", 4, 9, none),
    ),
    call("charge", 40, 70, {
      args: { cents: 1440 },
      ...declined,
      notes: [[41, "calling the bank"]],
    }),
  ),
  call("log", 90, 95, { ...none, error: error("disk full") }),
  call("serve", 100, null, none),
];

/** Opens the page of some calls from disk. Any request, error or complaint fails the test. */
async function open(page, roots, request) {
  const path = saved(recordingOf(roots));
  const out = join(dirname(path), "run.html");
  const { warnings } = await report(path, { format: "html", out, ...request });
  const faults = [];
  page.on("pageerror", (fault) => faults.push(fault.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (sent) => sent.isNavigationRequest() || faults.push(sent.url()));
  await page.goto(pathToFileURL(out).href);
  await page.getByRole("tree").waitFor();
  const texts = (selector) =>
    expect.poll(() => page.locator(selector).allTextContents(), { timeout: 20_000 });
  return { faults, warnings, texts, html: readFileSync(out, "utf8") };
}

const SELECTED = "[role=treeitem][aria-selected=true] .call";

browserTest(
  "the keyboard walks and folds the tree, and goes from error to error",
  async ({ page }) => {
    const sources = [
      sandbox({
        "app.js": "function checkout() {}\nfunction total() {}\n\nfunction charge(cents) {}",
      }),
    ];
    const { faults, texts } = await open(page, shop, { sources });
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await press("ArrowDown", "ArrowDown", "ArrowLeft");
    await texts("[role=treeitem] .call").toEqual([
      'checkout(cart={owner: {city: "Köln"}}) ! Error: declined',
      "total() = 14.4",
      "charge(cents=1440) ! Error: declined",
      "log() ! Error: disk full",
      "serve() … still open",
    ]);
    await press("ArrowRight", "ArrowRight");
    await texts(SELECTED).toEqual(["tax() = 2.4"]);

    await press("e");
    await texts(".details .value").toEqual(["cents: 1440", "Error: declined", "calling the bank"]);
    await texts(".source .current").toEqual(["4function charge(cents) {}"]);
    await page.getByRole("button", { name: "Next error" }).click();
    await texts(".details h2").toEqual(["log"]);
    // The caller only passed the error on, so the round comes back to where it began.
    await press("e");
    await texts(".details h2").toEqual(["charge"]);

    await press("/");
    await page.keyboard.type("KÖLN");
    await press("Enter");
    await texts(".details h2").toEqual(["checkout"]);
    await page.getByRole("searchbox").fill("tax");
    await press("Shift+Enter");
    await texts(".count").toEqual(["2 of 2"]);
    expect(faults).toEqual([]);
  },
);

browserTest(
  "the chart selects and zooms, the profile sorts, and the theme follows",
  async ({ page }) => {
    const { faults, texts } = await open(page, shop);
    const chart = page.locator(".flames");
    const label = () => expect.poll(() => chart.getAttribute("aria-label"), { timeout: 20_000 });
    const { width } = await chart.boundingBox();
    await chart.dblclick({ position: { x: width * 0.55, y: 57 } });
    await texts(SELECTED).toEqual(["charge(cents=1440) ! Error: declined"]);
    await label().toBe("Flame chart of 33.3 ms, from 38.3 ms");
    await page.mouse.wheel(0, 5000);
    await label().toBe("Flame chart of 100.0 ms, from 0.00 µs");

    await page.keyboard.press("p");
    await texts("[role=grid] .name").toEqual([
      "charge",
      "total",
      "checkout",
      "tax",
      "log",
      "serve",
    ]);
    await page.getByRole("button", { name: "calls" }).click();
    await texts("[role=grid] .calls").toEqual(["2", "1", "1", "1", "1", "1"]);
    await page.getByRole("gridcell", { name: "tax" }).click();
    await texts(".details .facts span").toEqual(["app.js:3", "5.00 ms, starting at 4.00 ms"]);

    const paper = () =>
      expect.poll(
        () => chart.evaluate((canvas) => canvas.getContext("2d").getImageData(50, 2, 1, 1).data[0]),
        { timeout: 20_000 },
      );
    await page.emulateMedia({ colorScheme: "dark" });
    await paper().toBe(0x12);
    await page.keyboard.press("l");
    await paper().toBe(0xff);
    expect(faults.filter((text) => !text.includes("willReadFrequently"))).toEqual([]);
  },
);

browserTest(
  "why names the likely cause of a value that was computed from an odd one",
  async ({ page }) => {
    const [nan, missing] = [{ $type: "number", value: "NaN" }, { $type: "undefined" }];
    const { faults, texts } = await open(page, [
      call("rateOf<b>", 0, 1, { args: { country: "xx" } }),
      call("tax", 2, 3, { args: { rate: missing, price: 10 }, result: nan }),
      call("ratio", 4, 5, { args: { a: 1, b: 4 }, result: 0.25 }),
    ]);
    const ask = async (name, value) => {
      await page.getByRole("treeitem").filter({ hasText: name }).click();
      await page.locator(".details").getByRole("button", { name: value }).click();
    };
    await ask("tax", "NaN");
    await texts(".why h2").toEqual(["NaN came from tax"]);
    await texts(".why .hint").toEqual([
      "Likely cause: tax had rate = undefined (not a number), which came from rateOf<b>",
    ]);

    await ask("ratio", "0.25");
    await texts(".why h2").toEqual(["0.25 came from ratio"]);
    await texts(".why .hint").toEqual([]);
    expect(faults).toEqual([]);
  },
);

browserTest("names and values stay text", async ({ page }) => {
  const markup = "</script><!--<img src=x>";
  const { faults, texts, html } = await open(page, [
    call(markup, 0, 1, { args: { [markup]: markup }, notes: [[0.5, markup]] }),
  ]);
  await page.keyboard.press("ArrowDown");
  await texts(".details :is(h2, .value)").toEqual([markup, `${markup}: "${markup}"`, markup]);
  expect(await page.locator("img").count()).toBe(0);
  expect(html).not.toContain("<img");
  expect(faults).toEqual([]);
});

browserTest("past its limit it keeps errors and long calls, and says so", async ({ page }) => {
  const { texts, warnings } = await open(page, shop, { maxCalls: 5 });
  await texts("[role=treeitem] .name").toEqual(["checkout", "total", "charge", "log", "serve"]);
  await texts(".notice").toEqual([
    expect.stringMatching(
      /^The 2 shortest of 7 calls are left out \(3\d\.\d ms or less\)\. The profile counts them all\.$/,
    ),
  ]);
  expect(warnings.map(({ message }) => message)).toEqual([
    "The page leaves out the 2 shortest of 7 calls. Narrow the report with a filter such as --under, or raise --max-calls.",
  ]);
});

test("source text comes from the copy's maps first, and never from outside the folders", async () => {
  const map = {
    version: 3,
    mappings: "",
    sources: ["../lib/src/a.ts", "../src/a.ts"],
    sourcesContent: ["namesake", "as built"],
  };
  const outside = sandbox({
    "secret.js": "no",
    "app/dist/a.js.map": JSON.stringify(map),
    "app/src/a.ts": "edited",
    "app/.env": "no",
    "app/b.js": "on disk",
  });
  const sites = ["src/a.ts", "b.js", "../secret.js", join(outside, "secret.js"), ".env"].map(
    (file) => ({ file, line: 1 }),
  );
  const excerpts = await findExcerpts(sites, [], [join(outside, "app")]);
  expect(sites.map((site) => excerpts.get(site)?.lines[0])).toEqual([
    "as built",
    "on disk",
    undefined,
    undefined,
    undefined,
  ]);
});

browserTest("a trace with no calls opens, and says so", async ({ page }) => {
  const { faults, texts } = await open(page, []);
  for (const key of ["ArrowDown", "ArrowRight", "e", "f", "w", "p", "ArrowDown"])
    await page.keyboard.press(key);
  await texts(".details").toEqual(["The trace has no calls."]);
  expect(faults).toEqual([]);
});

test("the whole copy around the script that ran is searched, inline maps too", async () => {
  const map = btoa(
    JSON.stringify({
      version: 3,
      mappings: "",
      sources: ["../../src/b.ts"],
      sourcesContent: ["inline"],
    }),
  );
  const copy = sandbox({
    ".logweave.json": "{}",
    "lib/b.js": `//# sourceMappingURL=data:application/json;base64,${map}\n`,
  });
  const site = { file: "src/b.ts", line: 1 };
  const excerpts = await findExcerpts([site], [{ entry: join(copy, "bin/cli.js") }], []);
  expect(excerpts.get(site)).toEqual({ firstLine: 1, lines: ["inline"] });
});
