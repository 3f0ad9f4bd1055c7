import { configInvalid } from "../diagnostics/config-problems.js";
import type { DiagnosticPlace } from "../diagnostics/diagnostic.js";
import { LogweaveError } from "../diagnostics/logweave-error.js";
import { configSchema } from "./config-schema.js";
import { check, type KeyPath } from "./schema-parts.js";
import type { Config } from "./types.js";

/** Gives the config as plain data, or throws an error that names its first fault. */
export function validateConfig(
  value: unknown,
  placeOf: (path: KeyPath) => DiagnosticPlace = () => ({}),
): Config {
  const checked = check(configSchema, value);
  if ("value" in checked) return checked.value as Config;
  throw new LogweaveError(configInvalid(placeOf(checked.path), checked.fault), 2);
}
