import type { Config } from "./types.js";

/** Gives its argument back, so that an editor can check and complete a config file. */
export function defineConfig(config: Config): Config {
  return config;
}
