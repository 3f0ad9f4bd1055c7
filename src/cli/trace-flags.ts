import { InvalidArgumentError, type Command } from "commander";

export const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be 1 or more.");
  return Number(text);
}

/** The filters that `report` and `diff` have in common. */
export const withCallFilters = (command: Command): Command =>
  command
    .option("-f, --functions <pattern>", "only calls of these functions (repeatable)", repeatable)
    .option("--skip <pattern>", "no calls of these functions (repeatable)", repeatable)
    .option(
      "--under <pattern>",
      "only these functions' calls and all below them (repeatable)",
      repeatable,
    )
    .option("--depth <levels>", "only this many levels of calls", positiveInteger);
