const { readFileSync, writeFileSync } = require("node:fs");
const { createInstrumenter } = require("istanbul-lib-instrument");

const [input, out] = process.argv.slice(2);
const instrumenter = createInstrumenter({ produceSourceMap: true, autoWrap: true });
writeFileSync(out, instrumenter.instrumentSync(readFileSync(input, "utf8"), input));
writeFileSync(`${out}.map`, JSON.stringify(instrumenter.lastSourceMap()));
