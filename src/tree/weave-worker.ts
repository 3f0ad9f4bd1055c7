import { parentPort, workerData } from "node:worker_threads";
import { drain, type Queue } from "./scripts/queue.js";
import { tuneEngine } from "./scripts/tune-engine.js";

async function work(queue: Queue): Promise<void> {
  tuneEngine(queue.engineFlags);
  for await (const finished of drain(queue)) parentPort?.postMessage(finished);
}

// A rejection ends the thread, and reaches the main one as its `error` event.
void work(workerData as Queue);
