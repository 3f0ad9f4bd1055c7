// npm run bench -- [weave] [running] [modes] [calls] [size] [server]
//   --rounds <n>
//   --only <regex> the rows whose name matches
//   --quick        one round of less work, in CPU time: for a busy machine
//   --cli <path>   another release's bin/logweave.js
import { cpus } from "node:os";
import { settings } from "./speed/measure.js";

const SUITES = ["weave", "running", "modes", "calls", "size", "server"];

console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}`);
console.log(`Medians of ${settings.rounds} interleaved rounds, ± half their range.`);
for (const suite of settings.suites.length > 0 ? settings.suites : SUITES) {
  if (!SUITES.includes(suite)) throw new Error(`No suite "${suite}". Try ${SUITES.join(", ")}.`);
  console.log(`\n## ${suite}`);
  await import(suite === "server" ? "./server/index.js" : `./speed/${suite}.js`);
}
