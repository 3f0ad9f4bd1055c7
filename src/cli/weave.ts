import type { Config } from "../config/types.js";
import { RejectedWeave, type Summary } from "../tree/summary.js";
import { weaveTree } from "../tree/weave-tree.js";
import { interruptible } from "./interruptible.js";
import { printWarnings } from "./print-diagnostic.js";
import { printJson } from "./print-json.js";
import { readConfig, type Flags } from "./read-config.js";
import { asText, count, painter } from "./terminal.js";
import { withProgress } from "./with-progress.js";

export async function weave(input: string[], flags: Flags): Promise<void> {
  const config = await readConfig(input, flags);
  await interruptible((signal) => weaveOnce(config, signal));
}

async function weaveOnce(config: Config, signal: AbortSignal): Promise<void> {
  const started = Date.now();
  try {
    const summary = await withProgress(config, "Weaving", (onProgress) =>
      weaveTree({ ...config, signal, onProgress }),
    );
    printFindings(config, summary);
    if (!config.quiet && !config.json) printSummary(config, summary, Date.now() - started);
  } catch (error) {
    if (error instanceof RejectedWeave) printFindings(config, error.summary);
    throw error;
  }
}

function printFindings({ json }: Config, summary: Summary): void {
  if (json) printJson(summary);
  else printWarnings(summary.warnings);
}

function printSummary({ out = "" }: Config, { files, functions }: Summary, ms: number): void {
  const paint = painter(process.stderr);
  const woven = `${count(functions.woven, "function")} in ${count(files.woven, "file")}`;
  const time = ms < 1000 ? `${ms} ms` : `${(ms / 1000).toFixed(1)} s`;
  process.stderr.write(`Wove ${woven} into ${paint("bold", asText(out))} (${time})\n`);
}
