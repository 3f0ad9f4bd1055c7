import type { Command } from "commander";
import type { DiffRequest } from "../report/diff/diff-traces.js";
import { printWarnings } from "./print-diagnostic.js";
import { stdout } from "./streams.js";
import { hasColor } from "./terminal.js";
import { repeatable, withCallFilters } from "./trace-flags.js";

export function addDiffCommand(program: Command): void {
  const command = program
    .command("diff")
    .description("show where two runs first part, and what got slower")
    .argument("<a>", "the first run's recording or json trace")
    .argument("<b>", "the second run's");
  withCallFilters(command)
    .option("--ignore <name>", "do not compare this parameter or field (repeatable)", repeatable)
    .option("--no-values", "compare no arguments and no results")
    .action(async (a: string, b: string, flags: Omit<DiffRequest, "color">) => {
      const { diffTraces } = await import("../report/diff/diff-traces.js");
      const color = hasColor(stdout);
      const { areSame, text, warnings } = await diffTraces([a, b], { ...flags, color });
      process.exitCode = areSame ? 0 : 1;
      stdout.write(text);
      printWarnings(warnings);
    });
}
