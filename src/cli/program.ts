import { Command, Option } from "commander";
import build from "#build";
import { addDiffCommand } from "./diff.js";
import type { Flags } from "./read-config.js";
import { addReportCommand } from "./report.js";
import { stdout } from "./streams.js";
import { positiveInteger, repeatable } from "./trace-flags.js";
import { weave } from "./weave.js";

const EXAMPLES = `
Examples:
  logweave dist --out dist-traced
  logweave vendor/lib.min.js --out vendor/lib.traced.js
  logweave list dist --functions 'Cart.*'`;

/** Declares every command. All but the default one are loaded only when they run. */
export function createProgram(): Command {
  const program = new Command("logweave")
    .description("Weave call tracing into built JavaScript.")
    .usage("<input...> --out <path> [options]")
    .version(build.version)
    .enablePositionalOptions()
    .helpCommand(true)
    .showHelpAfterError("Run logweave --help to see the commands and flags.")
    .configureOutput({ writeOut: stdout.write })
    .exitOverride();

  asWeave(program);
  asWeave(program.command("weave", { hidden: true }));

  withSelection(program.command("list"))
    .description("show what would be woven, and why the rest would not")
    .action(async (input: string[], _: Flags, command: Command) => {
      await (await import("./list.js")).list(input, command.optsWithGlobals<Flags>());
    });

  withSelection(program.command("check"))
    .description("report calls that the config's forbid rules do not allow")
    .action(async (input: string[], _: Flags, command: Command) => {
      await (await import("./check.js")).check(input, command.optsWithGlobals<Flags>());
    });

  addReportCommand(program);
  addDiffCommand(program);

  return program;
}

const LEVELS = ["off", "error", "warn", "info", "debug", "trace"];
const FORMATS = ["tree", "compact", "lines", "json", "profile", "record"];

function asWeave(command: Command): void {
  withSelection(command)
    .option("-o, --out <path>", "where the copy goes: a folder, a script or an archive")
    .addOption(choice("--runtime <mode>", "share one runtime file, or not", ["auto", "inline"]))
    .addOption(choice("--level <level>", "the copy's default level", LEVELS))
    .addOption(choice("--format <format>", "the copy's default format", FORMATS))
    .option("--force", "write into a folder that logweave did not create")
    .option("--watch", "weave again whenever the input changes")
    .addHelpText("after", EXAMPLES)
    .action(weave);
}

/** What the commands that read built code have in common. */
function withSelection(command: Command): Command {
  return command
    .argument("[input...]", "built files, folders, or one archive")
    .option("-i, --include <glob>", "weave only these files (repeatable)", repeatable)
    .option("-e, --exclude <glob>", "leave these files unwoven (repeatable)", repeatable)
    .option("-f, --functions <pattern>", "weave only these functions (repeatable)", repeatable)
    .option("--skip <pattern>", "leave these functions unwoven (repeatable)", repeatable)
    .option("--deps", "weave dependencies and compiler helpers too")
    .option("--annotated", "weave only code that has a @logweave comment")
    .option("-c, --config <file>", "read this config file")
    .option("--strict", "fail if a file cannot be woven")
    .option("--threads <count>", "use at most this many threads", positiveInteger)
    .option("--json", "print the result as one JSON object")
    .option("--quiet", "print no summary and no progress");
}

const choice = (flags: string, description: string, choices: string[]): Option =>
  new Option(flags, description).choices(choices);
