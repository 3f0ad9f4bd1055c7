import { loadConfig } from "../config/load-config.js";
import type { Config } from "../config/types.js";

/** What commander hands over: only the flags that were given. */
export type Flags = Config & { config?: string };

export function readConfig(input: string[], { config: file, ...flags }: Flags): Promise<Config> {
  return loadConfig({
    cwd: process.cwd(),
    file,
    flags: input.length > 0 ? { ...flags, input } : flags,
  });
}
