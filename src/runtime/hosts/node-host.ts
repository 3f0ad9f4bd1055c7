import { attempt, bound, describe, getPrototypeOf, startsWith } from "../../trace/intrinsics.js";
import { hostGlobals, isGranted, readEnvironment } from "./environment.js";
import type { AsyncStore, Host, ProxyAccess } from "./host.js";
import { createProxyPeek } from "./inspect.js";
import { watchExit } from "./node-exit.js";
import { createNodeOutput } from "./node-output.js";
import { accessPromises } from "./peek-promise.js";
import { createEngineTimer } from "./scheduling.js";
import { snapshotInProgress } from "./snapshot.js";
import { createWatchdog } from "./watchdog.js";

type NodePerformance = typeof import("node:perf_hooks").performance;

/** Before 2.2, Deno tells its folder only to a program that may read it. */
function mayReadFolder(): boolean {
  const version = hostGlobals.Deno?.version.deno ?? "";
  return (
    !(startsWith(version, "2.0.") || startsWith(version, "2.1.")) || isGranted({ name: "read" })
  );
}

function clockOf(performance: NodePerformance, isNode: boolean): () => number {
  // In Node this getter is what `now` calls after a check, which adds a quarter to its cost.
  const getter = isNode && attempt(() => describe(performance.nodeTiming, "duration")!.get);
  if (getter && getter.name === "now") return getter as () => number;
  // A fake clock puts its `now` on the object itself.
  return bound((getPrototypeOf(performance) as Performance).now ?? performance.now, performance);
}

/** Node, and hosts that copy it. Built-in modules are reached in a way that no bundler sees. */
export function createNodeHost(
  process: NodeJS.Process,
  warn: (message: string) => void,
  tracked: ProxyAccess | undefined,
): Host {
  const { getBuiltinModule: builtIn, env, pid, versions } = process;
  const { isProxy } = builtIn("util").types;
  const { performance } = builtIn("perf_hooks");
  const { resolve } = builtIn("path");
  const { threadId: thread } = builtIn("worker_threads");
  const isNode = !versions.bun && !hostGlobals.Deno;
  // A test runner such as Jest gives the program a realm of its own, and a `process` that never exits.
  const isGuest = isNode && getPrototypeOf(resolve) !== getPrototypeOf(attempt);
  const real =
    (isGuest && attempt(() => builtIn("vm").runInThisContext("process") as NodeJS.Process)) ||
    process;
  // A snapshot can hold no handle, thread or shared memory.
  const hasHandles = isNode && !snapshotInProgress();
  const timer = hasHandles ? createEngineTimer() : undefined;
  const folder = (mayReadFolder() && attempt(() => process.cwd())) || "";
  const now = clockOf(performance, isNode);
  const output = createNodeOutput(real, folder, {
    now,
    timer,
    warn,
    hasHandles,
    isGuest: isGuest || thread > 0,
  });

  function share(variable: string, value: string): void {
    if (isGranted({ name: "env", variable })) env[variable] = value;
  }

  return {
    now,
    origin: performance.timeOrigin,
    pid,
    thread,
    folder,
    mayStopAbruptly: thread > 0,
    mayFreeze: true,
    timer,
    watchdog: timer && !thread && !isGuest ? createWatchdog(process, now) : undefined,
    // Bun has the hooks' names, but does not call them.
    promises: process.versions.bun ? undefined : accessPromises(builtIn, now),
    isProxy,
    // Deno's `inspect` does not hand over what is inside.
    peekProxy: tracked?.peekProxy ?? createProxyPeek(builtIn("util").inspect),
    watch: ({ onExit, onCrash }) => watchExit(real, isGuest, onExit, onCrash),
    open: output.open,
    finish: output.finish,
    printError: output.printError,
    shareWithChildren(out, sink) {
      if (out && output.locate(out) !== out) share("LOGWEAVE_OUT", output.locate(out));
      if (typeof sink !== "string" || !readEnvironment("LOGWEAVE_SINK")) return;
      const file = resolve(folder, sink);
      if (builtIn("fs").existsSync(file)) share("LOGWEAVE_SINK", file);
    },
    createStore: <T>() => new (builtIn("async_hooks").AsyncLocalStorage)() as AsyncStore<T>,
    load(path) {
      const file = resolve(folder, path);
      const { LOGWEAVE_LEVEL: level } = env;
      // A thread that the logger starts may be woven too, and would load the logger in its turn.
      env.LOGWEAVE_LEVEL = "off";
      try {
        return builtIn("module").createRequire(resolve(folder, "_"))(
          builtIn("fs").existsSync(file) ? file : path,
        ) as unknown;
      } finally {
        if (level === undefined) delete env.LOGWEAVE_LEVEL;
        else env.LOGWEAVE_LEVEL = level;
      }
    },
    download: () => warn("download() is for pages. Here the recording is already in its file."),
  };
}
