// How many original names logweave recovers from minified libraries. Run `npm run build` first.
// Usage: node test/bench/names.js [--misses] [part of a library's label]
import { parseArgs } from "node:util";
import { LIBRARIES } from "./names/libraries.js";
import { score } from "./names/score.js";

const { values, positionals } = parseArgs({
  options: { misses: { type: "boolean" } },
  allowPositionals: true,
});

const cells = ({ right, built, wrong }) => {
  const all = right + built + wrong;
  return [all, `${((100 * right) / all).toFixed(1)}%`, wrong];
};
const printRow = (row) => console.log(`| ${row.join(" | ")} |`);

printRow(["Library", "Functions", "Right", "Wrong", "Parameters", "Right", "Wrong", "Unpaired"]);
printRow(Array(8).fill("---"));
const total = {
  names: { right: 0, built: 0, wrong: 0 },
  params: { right: 0, built: 0, wrong: 0 },
  unpaired: 0,
};
for (const [label, load] of Object.entries(LIBRARIES)) {
  if (!label.includes(positionals[0] ?? "")) continue;
  const { names, params, unpaired, misses } = await score(await load());
  printRow([label, ...cells(names), ...cells(params), unpaired]);
  if (values.misses) for (const miss of misses) console.log(`    ${miss}`);
  for (const verdict of ["right", "built", "wrong"]) {
    total.names[verdict] += names[verdict];
    total.params[verdict] += params[verdict];
  }
  total.unpaired += unpaired;
}
printRow(["All", ...cells(total.names), ...cells(total.params), total.unpaired]);
