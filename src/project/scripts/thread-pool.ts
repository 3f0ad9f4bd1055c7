import { createRequire } from "node:module";
import { availableParallelism, totalmem } from "node:os";
import { Worker } from "node:worker_threads";
import { tooLarge } from "../../diagnostics/project-problems.js";
import { MB } from "../limits.js";
import { throttledAbortCheck, type Run } from "../run.js";
import type { Finished, Queue } from "./queue.js";
import { failedResult, type Batch, type Script, type ScriptResult } from "./script.js";
import { engineFlags, tuneEngine } from "./tune-engine.js";

/** A script this large would keep the main thread from showing progress or heeding Ctrl-C. */
const LARGE_BYTES = 4 * MB;
/** Scripts this large take gigabytes each, so they go one at a time. */
const HUGE_BYTES = 24 * MB;
/** A thread must load and warm up its own compiler, which pays off only with this much to do. */
const BYTES_PER_THREAD = 1.5 * MB;
/** What opening and writing a file costs, in bytes of code. */
const FILE_OVERHEAD = 2000;

type OnResult = (script: Script, result: ScriptResult) => void;

/** Processes each script, on as many threads as the work is worth. */
export async function processScripts(
  batch: Batch,
  scripts: Script[],
  run: Run,
): Promise<Map<Script, ScriptResult>> {
  const results = new Map<Script, ScriptResult>();
  const onResult: OnResult = (script, result) => {
    results.set(script, result);
    run.onProgress?.(results.size, scripts.length);
  };
  run.onProgress?.(0, scripts.length);

  // Largest first, so that the threads end together.
  const ordinary = scripts.filter(({ size }) => size < HUGE_BYTES).sort((a, b) => b.size - a.size);
  const threads = threadCount(ordinary, run.threads);
  const bytes = scripts.reduce((sum, { size }) => sum + size, 0);
  const isOneLarge = scripts.some(({ size }) => size >= LARGE_BYTES && size > bytes * 0.8);
  const flags = engineFlags(bytes, threads, isOneLarge);
  if (ordinary.length > 0) {
    const main = ordinary.every(({ size }) => size < LARGE_BYTES);
    const workers = threads - Number(main);
    await runQueue(createQueue(batch, ordinary, flags), { main, workers }, onResult, run.signal);
  }

  // What is left is huge, or was too much for the thread that took it.
  for (const script of scripts) {
    const first = results.get(script);
    if (first !== undefined && !first.warnings.some(({ code }) => code === "too-deep")) continue;
    await runQueue(
      createQueue(batch, [script], flags),
      { main: false, workers: 1 },
      onResult,
      run.signal,
    );
    if (results.has(script)) continue;
    const why = "takes more memory to weave than there is";
    onResult(script, failedResult(tooLarge({ file: script.displayPath }, why)));
  }
  return results;
}

function threadCount(largestFirst: Script[], limit: number | undefined): number {
  const cost = ({ size }: Script): number => size + FILE_OVERHEAD;
  const shareable = largestFirst.slice(1).reduce((sum, script) => sum + cost(script), 0);
  const worthwhile = Math.min(largestFirst.length, 1 + Math.floor(shareable / BYTES_PER_THREAD));
  if (worthwhile <= 1) return 1;
  return Math.min(worthwhile, limit ?? Math.min(availableParallelism(), 8));
}

/** Returns only when no thread can write any more, however it ends. */
async function runQueue(
  queue: Queue,
  threads: { main: boolean; workers: number },
  onResult: OnResult,
  signal: AbortSignal | undefined,
): Promise<void> {
  const workers: RunningWorker[] = [];
  const stop = (): Promise<unknown> => Promise.all(workers.map((worker) => worker.stop()));
  let waiting = queue.scripts.length;
  const onFinished = ([index, result]: Finished): void => {
    onResult(queue.scripts[index] as Script, result);
    if (--waiting === 0) void stop();
  };
  signal?.addEventListener("abort", stop);
  try {
    while (workers.length < threads.workers) workers.push(startWorker(queue, onFinished));
    signal?.throwIfAborted();
    if (threads.main) {
      // Where this thread only waits for others, it need not load the compiler.
      const { drain } = await import("./queue.js");
      if (workers.length === 0) tuneEngine(queue.engineFlags);
      const pause = throttledAbortCheck(signal);
      for await (const finished of drain(queue)) {
        onFinished(finished);
        await pause();
      }
    }
    for (const error of await Promise.all(workers.map(({ ended }) => ended))) {
      if (error !== undefined && !isOutOfMemory(error)) throw error;
    }
    signal?.throwIfAborted();
  } finally {
    signal?.removeEventListener("abort", stop);
    await stop();
  }
}

const isOutOfMemory = (error: NodeJS.ErrnoException): boolean =>
  error.code === "ERR_WORKER_OUT_OF_MEMORY";

function createQueue(batch: Batch, scripts: Script[], engineFlags: string[]): Queue {
  return { batch, scripts, next: new Int32Array(new SharedArrayBuffer(4)), engineFlags };
}

interface RunningWorker {
  /** Resolves once the thread has ended: to the error that ended it, if one did. */
  ended: Promise<Error | undefined>;
  stop(): Promise<unknown>;
}

/** Starts a thread on the queue. It has far more stack and heap than the main thread is given. */
function startWorker(queue: Queue, onFinished: (finished: Finished) => void): RunningWorker {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const worker = new Worker(createRequire(import.meta.url).resolve("#weave-worker"), {
    workerData: queue,
    // The caller's flags, such as --input-type or --import, are not meant for this thread.
    execArgv: [],
    resourceLimits: { stackSizeMb: 256, maxOldGenerationSizeMb: Math.floor((memory / MB) * 0.75) },
  });
  let failure: Error | undefined;
  worker.on("message", onFinished).on("error", (error) => (failure = error));
  return {
    ended: new Promise((resolve) => worker.on("exit", () => resolve(failure))),
    stop: () => worker.terminate(),
  };
}
