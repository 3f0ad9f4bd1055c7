import { devNull } from "node:os";
import { CLI, compare, here, node, race, remove, timed, wanted, write } from "./measure.js";

write(
  "price.cjs",
  "exports.price = function price(item, quantity) { return item.cents * quantity; };",
);
node([CLI, "price.cjs", "--out", "woven.cjs"]);

const run = (args, env) => () => {
  remove("trace.out");
  return timed([here("programs/calls.cjs"), ...args], env);
};
const peer = (count, how) => run(["price.cjs", count, how]);
const woven = (count, format, env) =>
  run(["woven.cjs", count], { LOGWEAVE_FORMAT: format, LOGWEAVE_OUT: "trace.out", ...env });

if (wanted("record")) {
  const runs = race({
    record: woven(1e7, "record", { LOGWEAVE_VALUES: "off" }),
    clock: peer(1e7, "clock"),
  });
  compare(
    "record without values, against two clock reads",
    runs.record,
    runs.clock,
    { atMost: 1.5 },
    "ns",
  );
}

if (wanted("json")) {
  const runs = race({ json: woven(1e6, "json"), pino: peer(1e6, "pino") });
  compare("json with values, against pino", runs.json, runs.pino, { atMost: 1 }, "ns");
}

if (wanted("text")) {
  const runs = race({
    text: woven(2e5, "tree", { LOGWEAVE_MUTE_AFTER: "0" }),
    njstrace: peer(2e5, "njstrace"),
  });
  compare(
    "every call as text: times as fast as njstrace",
    runs.njstrace,
    runs.text,
    { atLeast: 5 },
    "ns",
  );
}

if (wanted("memory")) {
  const recorded = (count) =>
    race({ only: woven(count, "record", { LOGWEAVE_OUT: devNull, LOGWEAVE_VALUES: "off" }) }, 1)
      .only;
  compare(
    "memory: 100 million calls, against 10 million",
    recorded(1e8),
    recorded(1e7),
    { atMost: 1.1 },
    "mb",
  );
}
