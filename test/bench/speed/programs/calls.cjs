// Times calls of one small function. `how` adds what a peer needs.
const { resolve } = require("node:path");

const [file, , how] = process.argv.slice(2);
const count = Number(process.argv[3]);
if (how === "njstrace") {
  require("njstrace").inject({
    files: ["**/price.cjs"],
    formatter: { stdout: resolve("trace.out") },
  });
}
let { price } = require(resolve(file));
let finish = async () => globalThis.logweave?.flush();

if (how === "clock") {
  const plain = price;
  price = (item, quantity) => {
    const started = performance.now();
    const result = plain(item, quantity);
    return performance.now() < started ? NaN : result;
  };
} else if (how === "pino") {
  const pino = require("pino");
  // Buffered, as the trace is: pino's fastest way that loses nothing.
  const destination = pino.destination({ dest: resolve("trace.out"), sync: true, minLength: 8192 });
  const log = pino({ level: "debug", base: { pid: process.pid } }, destination);
  const plain = price;
  let id = 0;
  price = (item, quantity) => {
    const started = performance.now();
    const result = plain(item, quantity);
    const ms = Math.round((performance.now() - started) * 1000) / 1000;
    const args = { item, quantity };
    log.debug(
      {
        v: 1,
        type: "call",
        id: ++id,
        parent: null,
        name: "price",
        file: "price.cjs",
        line: 1,
        args,
        result,
        ms,
      },
      "price",
    );
    return result;
  };
  finish = async () => destination.flushSync();
} else if (how === "njstrace") {
  // It writes through a stream, which is drained only when nothing else is left to do.
  finish = () => new Promise((done) => process.once("beforeExit", done));
}

const started = performance.now();
let result = 0;
for (let i = 0; i < count; i++) result += price({ name: "tea", cents: i % 500 }, i % 7);
finish().then(() => {
  const ms = performance.now() - started;
  const mb = process.resourceUsage().maxRSS / 1024;
  console.log(JSON.stringify({ ms, ns: (ms * 1e6) / count, mb, result }));
});
