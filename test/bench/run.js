// npm run bench -- [weave] [running] [calls] [size] [--rounds <n>] [--only <text in a row's name>]
import { cpus } from "node:os";
import { settings } from "./speed/measure.js";

const SUITES = ["weave", "running", "calls", "size"];

console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}`);
console.log(`Medians of ${settings.rounds} interleaved rounds, ± half their range.`);
for (const suite of settings.suites.length > 0 ? settings.suites : SUITES) {
  if (!SUITES.includes(suite)) throw new Error(`No suite "${suite}". Try ${SUITES.join(", ")}.`);
  console.log(`\n## ${suite}`);
  await import(`./speed/${suite}.js`);
}
