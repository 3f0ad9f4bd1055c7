import { attempt, dictionary, realm } from "../intrinsics.js";

/** Absent in a browser, even where a bundler has put a stand-in for `process` there. */
export const nodeProcess = attempt(() =>
  typeof realm.process.getBuiltinModule === "function" ? realm.process : undefined,
);

/** The console as it was before the program could reroute it. */
export const hostConsole = dictionary<Partial<Console>>(nodeProcess ? {} : realm.console);

/** A `LOGWEAVE_*` variable: from the environment, or else from `localStorage` or a global. */
export const readVariable = (name: string): unknown =>
  attempt(() => (nodeProcess ? nodeProcess.env[name] : realm.localStorage.getItem(name))) ||
  attempt(() => (realm as Record<string, unknown>)[name]);

/** Gives a function that prints each distinct message once. */
export function createWarner(): (message: string) => void {
  const said = dictionary<Record<string, boolean>>();
  return (message) => {
    if (said[message]) return;
    said[message] = true;
    const line = "logweave: " + message;
    attempt(() =>
      nodeProcess
        ? nodeProcess.getBuiltinModule("fs").writeSync(2, line + "\n")
        : hostConsole.warn!(line),
    );
  };
}
