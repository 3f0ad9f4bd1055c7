import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const names = ["chromium", "chromium-browser", "google-chrome", "chrome", "chrome.exe"];

/** These keep the browser from calling home. */
const args = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export function findChromium() {
  if (process.env.CHROMIUM_PATH) return process.env.CHROMIUM_PATH;
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Starts a headless Chromium with an empty profile. */
export async function launchChromium() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("No Chromium found: put it on PATH, or set CHROMIUM_PATH.");
  const { chromium } = await import("playwright-core");
  return chromium.launch({ executablePath, args });
}
