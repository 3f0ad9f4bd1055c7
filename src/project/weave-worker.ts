import { parentPort, workerData } from "node:worker_threads";
import { drain, type Queue } from "./scripts/queue.js";
import { tuneEngine } from "./scripts/tune-engine.js";

async function work(queue: Queue): Promise<void> {
  tuneEngine(queue.engineFlags);
  for await (const finished of drain(queue)) parentPort?.postMessage(finished);
}

// Thrown from a callback, it ends the thread however NODE_OPTIONS has rejections treated.
work(workerData as Queue).catch((error: unknown) =>
  setImmediate(() => {
    throw error;
  }),
);
