import { parentPort, workerData } from "node:worker_threads";
import { drain, type Queue } from "./scripts/queue.js";

for await (const finished of drain(workerData as Queue)) parentPort?.postMessage(finished);
