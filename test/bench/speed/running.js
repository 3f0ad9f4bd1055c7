import { LIBRARIES, library } from "./inputs.js";
import { CLI, compare, here, node, race, remove, timed, wanted } from "./measure.js";

for (const name of Object.keys(LIBRARIES).filter(wanted)) {
  const file = library(name);
  node([CLI, file, "--out", `woven.${file}`, "--deps"]);
  node([here("programs/istanbul.cjs"), file, `counted.${file}`]);
  const run = (build, env) => () => {
    remove("trace.txt");
    return timed([here("programs/library.cjs"), name, build], env);
  };
  const { plain, off, istanbul, tree } = race({
    plain: run(file),
    off: run(`woven.${file}`, { LOGWEAVE_LEVEL: "off" }),
    istanbul: run(`counted.${file}`),
    tree: run(`woven.${file}`, { LOGWEAVE_OUT: "trace.txt" }),
  });
  compare(`${name}: off, against unwoven`, off, plain, {
    atMost: name === "typescript" ? 1.25 : 1.1,
  });
  compare(`${name}: off, against istanbul's counters`, off, istanbul, { atMost: 1 });
  compare(`${name}: the default tree to a file, against unwoven`, tree, plain, { atMost: 3 });
}
