/** The console's methods that print, or that only serve one that does. */
export const CONSOLE_METHODS = [
  "log", "info", "debug", "warn", "error", "trace", "dir", "dirxml", "table", "assert",
  "group", "groupCollapsed", "groupEnd", "count", "countReset", "time", "timeLog", "timeEnd",
];
