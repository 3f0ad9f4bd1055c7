import bundles from "#runtime-bundles";
import type { ModuleType } from "../job.js";
import { WOVEN_MARK } from "../parse/parse-program.js";

/** An expression whose value is the runtime's `Core`. */
export const runtimeExpression = `function(){${bundles.core}return $exports}()`;

/** The one runtime file that a tree of modules shares. */
export function sharedRuntimeText(type: ModuleType): string {
  const exported = type === "module" ? "export const register" : "exports.register";
  return `${WOVEN_MARK}\n${exported}=${runtimeExpression}.register;\n`;
}
