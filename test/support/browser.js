import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { afterAll, onTestFinished, test } from "vitest";
import { findChromium, launchChromium } from "./chromium.js";

/**
 * Gives a `test` whose body gets `{ page, context }` of a real Chromium, which the file's tests
 * share. With no browser the tests skip and say why, except in CI, where they fail.
 */
export function browserTests() {
  let launching;
  afterAll(async () => (await launching)?.close());

  return (name, body, contextOptions) =>
    test(name, async ({ skip }) => {
      if (!findChromium() && !process.env.CI) {
        const note = "no Chromium found: put it on PATH, or set CHROMIUM_PATH";
        console.warn(`Skipped "${name}": ${note}.`);
        skip(note);
      }
      const browser = await (launching ??= launchChromium());
      const context = await browser.newContext(contextOptions);
      try {
        await body({ context, page: await context.newPage() });
      } finally {
        await context.close();
      }
    });
}

const contentTypes = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".map": "application/json",
  ".mjs": "text/javascript",
  ".wasm": "application/wasm",
};

/** Serves a folder on a loopback port until the test ends, and gives its origin. */
export async function serve(folder, headers = {}) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    const path = join("/", decodeURIComponent(pathname).replace(/\/$/, "/index.html"));
    try {
      const body = await readFile(join(folder, path));
      const type = contentTypes[extname(path)] ?? "application/octet-stream";
      response.writeHead(200, { "content-type": type, ...headers }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return `http://127.0.0.1:${server.address().port}`;
}
