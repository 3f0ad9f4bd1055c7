export { defineConfig } from "./options/config.js";
export { LogweaveError } from "./diagnostics/diagnostic.js";
export { weaveTree } from "./project/weave-tree.js";
export { weaveCode } from "./weave-code.js";

export type { Config } from "./options/config.js";
export type { Rule } from "./options/rules.js";
export type { Diagnostic } from "./diagnostics/diagnostic.js";
export type { Advice, JoinPoint } from "./runtime/aspects/advice.js";
export type { LogweaveControl, Sink } from "./options/settings.js";
export type { TreeOptions } from "./project/run.js";
export type { Summary } from "./project/summary.js";
export type { CodeOptions, WovenCode } from "./weave-code.js";
