import { InvalidArgumentError, Option, type Command } from "commander";
import type { ReportFlags } from "./print-report.js";
import { positiveInteger, repeatable, withCallFilters } from "./trace-flags.js";

const FORMATS = ["tree", "compact", "profile", "html", "perfetto", "otlp"];
const COLUMNS = ["self", "total", "calls", "p50", "p99", "errors"];

const EXAMPLES = `
Examples:
  LOGWEAVE_FORMAT=record LOGWEAVE_OUT=run.lwr node dist-traced/index.js
  logweave report run.lwr --errors
  logweave report run.lwr --format profile
  logweave report run.lwr --out run.html`;

export function addReportCommand(program: Command): void {
  const command = program
    .command("report")
    .description("replay, profile, view or export a recorded run")
    .argument("<trace...>", "recordings or json traces, gzipped or not; - is stdin")
    .addOption(
      new Option("--format <format>", "what to make of it (default: tree)").choices(FORMATS),
    )
    .option("-o, --out <file>", "write to this file, not to stdout");
  withCallFilters(command)
    .option(
      "--slower-than <time>",
      "only calls that took this long: 5, 200us, 5ms, 2s",
      milliseconds,
    )
    .option("--errors", "only calls that threw")
    .option("--grep <text>", "only calls with this text in a value, in any letter case")
    .addOption(new Option("--sort <column>", "profile: the order (default: self)").choices(COLUMNS))
    .option("--json", "profile: print it as JSON")
    .option(
      "--sources <folder>",
      "html: find source maps and sources here (repeatable)",
      (folder, earlier: string[] | false | undefined) => repeatable(folder, earlier || []),
    )
    .option("--no-sources", "html: put no source text in the page")
    .option(
      "--max-calls <count>",
      "html: leave out the shortest calls beyond so many",
      positiveInteger,
    )
    .option(
      "--endpoint [url]",
      "otlp: send to this collector, or to the one in OTEL_EXPORTER_OTLP_ENDPOINT",
    )
    .addHelpText("after", EXAMPLES)
    .action(async (traces: string[], flags: ReportFlags) => {
      await (await import("./print-report.js")).printReport(traces, flags);
    });
}

function milliseconds(text: string): number {
  const [, amount, unit = "ms"] = /^(\d+\.?\d*|\.\d+) ?(us|µs|ms|s)?$/.exec(text) ?? [];
  if (amount === undefined)
    throw new InvalidArgumentError("It must be a time, such as 200us, 5ms or 2s.");
  return Number(amount) * (unit === "s" ? 1000 : unit === "ms" ? 1 : 0.001);
}
