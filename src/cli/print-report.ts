import { LogweaveError } from "../diagnostics/logweave-error.js";
import { flagNeedsFormat, reportNeedsOut } from "../diagnostics/report-problems.js";
import { makeReport, type ReportFormat, type ReportRequest } from "../report/make-report.js";
import { outputTo } from "../report/output.js";
import { printWarnings } from "./print-diagnostic.js";
import { stderr, stdout } from "./streams.js";
import { asText, count, hasColor } from "./terminal.js";

export type ReportFlags = Partial<Omit<ReportRequest, "traces" | "color">>;

const OWN_FLAGS: [key: keyof ReportFlags, flag: string, format: ReportFormat][] = [
  ["sort", "--sort", "profile"],
  ["json", "--json", "profile"],
  ["sources", "--sources", "html"],
  ["maxCalls", "--max-calls", "html"],
  ["endpoint", "--endpoint", "otlp"],
];

export async function printReport(traces: string[], flags: ReportFlags): Promise<void> {
  const { out } = flags;
  const format = formatOf(flags);
  if (format === "html" && out === undefined && stdout.isTTY) {
    throw new LogweaveError(reportNeedsOut({}, format), 2);
  }
  const color = out === undefined && hasColor(stdout);
  const printed = outputTo((text) => new Promise((resolve) => stdout.write(text, resolve)));
  const { warnings, delivery } = await makeReport({ ...flags, traces, format, color }, printed);

  printWarnings(warnings);
  if (out !== undefined) stderr.write(`Wrote ${asText(out)}.\n`);
  if (!delivery) return;
  stderr.write(`Sent ${count(delivery.accepted, "span")} to ${delivery.address}.\n`);
  if (delivery.rejected > 0) process.exitCode = 1;
}

/** With no `--format`, a flag that belongs to one format, or the name of a page, implies it. */
function formatOf(flags: ReportFlags): ReportFormat {
  const given = OWN_FLAGS.filter(([key]) => flags[key] !== undefined);
  const format =
    flags.format ?? given[0]?.[2] ?? (/\.html?$/i.test(flags.out ?? "") ? "html" : "tree");
  for (const [, flag, needed] of given) {
    if (needed !== format) throw new LogweaveError(flagNeedsFormat({}, flag, needed), 2);
  }
  return format;
}
