import type { PreparedOptions, WeaveOptions } from "./types.js";

/** Makes options into plain data, which a worker can be sent and a cache can be keyed by. */
export async function prepareOptions(options: WeaveOptions, cwd: string): Promise<PreparedOptions> {
  if (!options.rules?.some(({ advice, pre, post }) => advice ?? pre ?? post)) return options;
  const { packUserCode } = await import("./user-code/pack-user-code.js");
  return packUserCode(options, cwd);
}
