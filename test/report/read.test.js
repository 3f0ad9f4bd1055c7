import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { root, sandbox } from "../support/sandbox.js";
import { forAnyRun } from "./arbitrary-calls.js";
import { call, chunksOf, jsonOf, ORIGIN, readBack, recordingOf, report, saved } from "./support.js";

const names = ({ calls }) => calls.map(({ name }) => name);
const shop = [
  call(
    "main",
    1,
    20,
    { args: { city: "Köln 🏠" }, result: 3 },
    call("price", 2, 3, { args: { n: 1 }, result: 2 }),
    call("tax", 4, 9),
  ),
];

describe.each([
  ["a recording", recordingOf],
  ["a json trace", jsonOf],
])("%s", (_, write) => {
  test("gives back any run as it was", () => {
    const folder = sandbox();
    return forAnyRun(async ({ roots, expected }) => {
      expect((await readBack(saved(write(roots), "run", folder))).calls).toEqual(expected);
    });
  });

  test("keeps the times of calls without values, however long the pauses", async () => {
    // The burst leaves the writer in the middle of a chunk, where steps in time are small numbers.
    const burst = Array.from({ length: 300 }, (_, at) => call("f", at / 500, (2 * at + 1) / 1000));
    const pauses = [0.063, 0.064, 8.192, 999.999, 1000, 1073.742, 2147.484, 86_400_000];
    for (const pause of pauses) {
      const end = Math.round((1 + pause) * 1000) / 1000;
      const roots = [...burst, call("slow", 1, end)];
      const { calls } = await readBack(saved(write(roots)));
      expect(calls.map((it) => [it.start, it.end])).toEqual(roots.map((it) => [it.start, it.end]));
    }
  });

  test("reads the same gzipped, and a cut archive gives what it holds", async () => {
    const many = Array.from({ length: 3000 }, (_, at) => call("f", at, at + 0.5, { args: { at } }));
    const packed = gzipSync(write(many));
    const whole = await readBack(saved(packed));
    expect(whole).toEqual(await readBack(saved(write(many))));
    const { calls } = await readBack(saved(packed.subarray(0, packed.length / 2)));
    expect(calls.length).toBeGreaterThan(1000);
    expect(calls.slice(0, -1)).toEqual(whole.calls.slice(0, calls.length - 1));
  });

  test("keeps a long call above its many callees, and many concurrent calls at their times", async () => {
    const size = 15_000;
    const callees = Array.from({ length: size }, (_, at) =>
      call("job", 1 + at, size + 1 + at, { async: true }),
    );
    const { calls } = await readBack(
      saved(write([{ ...call("all", 0, 3 * size, { async: true }), callees }])),
    );
    expect(calls).toHaveLength(size + 1);
    const misplaced = calls
      .slice(1)
      .filter(
        ({ parent, start, end }, at) => parent !== 0 || start !== 1 + at || end - start !== size,
      );
    expect(misplaced).toEqual([]);
  });

  test("merges threads and files on one clock", async () => {
    const main = saved(write([call("first", 0, 1), call("third", 20, 21)]));
    const child = saved(
      write([call("second", 0, 1), call("fourth", 30, 31)], { pid: 8, origin: ORIGIN + 10 }),
    );
    const { calls } = await readBack(child, main);
    expect(calls.map(({ name, start }) => `${name} ${start}`)).toEqual([
      "first 0",
      "second 10",
      "third 20",
      "fourth 40",
    ]);
  });

  test("says when a file holds one run after another", async () => {
    const runs = [write(shop), write(shop, { pid: 8, origin: ORIGIN + 5000 })].map((run) =>
      Buffer.from(run),
    );
    const read = await readBack(saved(Buffer.concat(runs)));
    expect(names(read)).toEqual(["main", "price", "tax", "main", "price", "tax"]);
    expect(read.warnings).toEqual(["several-runs"]);
  });

  test("is found among the program's own output", async () => {
    const mixed = Buffer.concat([
      Buffer.from('starting\n{"level":30,"msg":"hello"}\n'),
      Buffer.from(write(shop)),
    ]);
    expect(names(await readBack(saved(mixed)))).toEqual(["main", "price", "tax"]);
  });
});

test("a recording that is cut at any byte gives every complete record", async () => {
  const chunks = chunksOf(shop);
  const bytes = Buffer.concat(chunks);
  const whole = await readBack(saved(bytes));
  const folder = sandbox();
  let boundary = 0;
  const boundaries = chunks.map(({ length }) => (boundary += length));
  for (let length = 1; length < bytes.length; length++) {
    const { calls, warnings } = await readBack(saved(bytes.subarray(0, length), "cut.lwr", folder));
    // After the thread's own chunk, each of these holds one start or one end.
    const records = Math.min(6, Math.max(0, boundaries.filter((end) => end <= length).length - 1));
    expect(calls.length + calls.filter(({ outcome }) => outcome !== "open").length).toBe(records);
    calls.forEach((read, at) => {
      const unfinished = read.outcome === "open" && {
        outcome: "open",
        end: read.end,
        value: undefined,
      };
      expect(read).toEqual({ ...whole.calls[at], ...unfinished });
    });
    expect(warnings).toEqual(boundaries.includes(length) ? [] : ["trace-cut"]);
  }
});

test("a cut in a large chunk loses only the record that it falls in", async () => {
  const burst = Array.from({ length: 1000 }, (_, at) => call("f", at / 1000, at / 1000 + 0.0005));
  const bytes = recordingOf(burst);
  const { calls } = await readBack(saved(bytes.subarray(0, -12)));
  expect(calls).toHaveLength(999);
});

test("half a chunk from a killed writer does not hide the writers behind it", async () => {
  const killed = chunksOf(shop).slice(0, 3);
  const other = recordingOf([call("other", 30, 31)], { pid: 8 });
  const read = await readBack(
    saved(Buffer.concat([killed[0], killed[1], killed[2].subarray(0, -5), other])),
  );
  expect(read.calls.map(({ name, outcome }) => `${name} ${outcome}`)).toEqual([
    "main open",
    "other returned",
  ]);
  expect(read.warnings).toEqual(["trace-cut"]);
});

test("damage at any byte gives a trace or a clear error, and never a crash", async () => {
  const bytes = recordingOf(shop);
  const folder = sandbox();
  const errors = new Set();
  for (let at = 0; at < bytes.length; at++) {
    const path = saved(bytes.with(at, bytes[at] ^ (at % 2 ? 0xff : 0x21)), "damaged.lwr", folder);
    await report(path).catch((error) => errors.add(error.code ?? error));
  }
  expect([...errors]).toEqual(["trace-too-new"]);
});

test("records of unknown kinds, and more numbers in known ones, are skipped", async () => {
  const [about, ...rest] = chunksOf([call("f", 1, 2)]);
  const unknownKind = [0xb4, 0x02, 2, 4, ...Buffer.from('{"new":true}\n')];
  const longerStart = [(16 + 7) * 2, 0, 0, 0, 40, 16, 2, 2];
  const added = Buffer.concat([
    about.subarray(0, 20),
    Buffer.from([...unknownKind, ...longerStart]),
  ]);
  added.writeUInt32LE(added.length - 20, 8);
  const read = await readBack(saved(Buffer.concat([about, ...rest, added])));
  expect(read.calls.map(({ name, outcome }) => `${name} ${outcome}`)).toEqual([
    "f returned",
    "f open",
  ]);
  expect(read.warnings).toEqual([]);
});

test("a value larger than a chunk is recorded whole", async () => {
  const text = "é".repeat(200_000);
  const { calls } = await readBack(
    saved(recordingOf([call("f", 1, 2, { args: { text }, result: 1 })])),
  );
  expect(calls).toMatchObject([{ args: { text }, value: 1 }]);
});

test("once its store is full, a recording counts what it drops and still ends what it began", async () => {
  const chunks = [];
  const roots = [
    call("main", 0, 9, {}, call("kept", 1, 2), call("lost", 3, 4), call("lost", 5, 6)),
  ];
  chunksOf(roots, { writeBytes: (bytes) => chunks.push(Buffer.from(bytes)) > 2 });
  const path = saved(Buffer.concat(chunks));
  expect((await readBack(path)).calls).toMatchObject([
    { name: "main", end: 9 },
    { name: "kept", end: 2 },
  ]);
  expect((await report(path)).warnings.map(({ message }) => message)).toEqual([
    "The program dropped 2 records while it ran. Trace fewer functions, with LOGWEAVE_ONLY or LOGWEAVE_SKIP.",
  ]);
});

test("json lines with no more than the promised keys still nest", async () => {
  const line = (id, parent, name, ms) =>
    JSON.stringify({
      v: 1,
      type: "call",
      level: 20,
      time: ORIGIN,
      id,
      parent,
      name,
      file: "a.js",
      line: id,
      ms,
    });
  const text = [line(2, 1, "b", 0.1), line(3, 1, "c", 0.2), line(1, null, "a", 0.5)].join("\r\n");
  const { calls } = await readBack(saved(text));
  expect(
    calls.map(({ name, parent, start, end }) => [name, parent, +(end - start).toFixed(3)]),
  ).toEqual([
    ["a", undefined, 0.5],
    ["b", 0, 0.1],
    ["c", 0, 0.2],
  ]);
});

test("each call of a long json trace has its own values", async () => {
  const roots = Array.from({ length: 30_000 }, (_, n) =>
    call("half", n, n + 0.5, { args: { n, text: "é".repeat(n % 7) }, result: n / 2 }),
  );
  const { calls } = await readBack(saved(jsonOf(roots)));
  expect(calls).toHaveLength(roots.length);
  const isRight = ({ start, args, value }, n) =>
    start === n && args.n === n && args.text === "é".repeat(n % 7) && value === n / 2;
  expect(calls.filter((read, n) => !isRight(read, n))).toEqual([]);
});

test.each([
  ["among its values", '"n":1', '"n":?'],
  ["before its values", '"line":2', '"line":2?'],
  ["in its message", '"msg":"price"', '"msg":"pr\0ce"'],
  ["in a number", '"ms":1.000', '"ms":01.000'],
])("a json line with damage %s gives its call without values", async (_, intact, damaged) => {
  const { calls, warnings } = await readBack(saved(jsonOf(shop).replace(intact, damaged)));
  expect(calls.slice(0, 2).map(({ name, value }) => [name, value])).toEqual([
    ["main", 3],
    ["price", undefined],
  ]);
  expect(warnings).toEqual(["trace-cut"]);
});

test.each(["v1.lwr", "v1.jsonl"])("the stored %s opens, as it always must", async (name) => {
  const path = join(root, "fixtures/recordings", name);
  const { calls, threads, warnings } = await readBack(path);
  const cart = { $class: "Cart", items: { $type: "Map", value: [["thé 🍵", 4.5]] } };
  const declined = { name: "RangeError", message: "declined", cause: { message: "timeout" } };
  expect(calls).toMatchObject([
    { name: "serve", parent: undefined, outcome: "open" },
    {
      name: "charge",
      parent: 0,
      args: { cart, token: "XXXMASKEDXXX" },
      outcome: "threw",
      value: declined,
    },
    {
      name: "charge",
      parent: 0,
      args: { cart: null, ms: 5 },
      value: { id: { $type: "bigint", value: "7" } },
    },
    { name: "tax", parent: 2, args: { amount: 4.5, rate: 0.2 }, value: 0.9 },
    { name: "tax", parent: undefined, value: 25 },
  ]);
  expect(calls[1].end - calls[1].start).toBeGreaterThan(29);
  expect(threads.map(({ threadId }) => threadId)).toEqual([0, 1]);
  expect(warnings).toEqual([]);
  expect((await report(path)).text).toContain('Cart{items: Map{"thé 🍵" => 4.5}}');
});

test("the specification's example is a recording of the call that it describes", async () => {
  const page = readFileSync(join(root, "docs/recording-format.md"), "utf8");
  const words = /without the header:\s+```\n([^`]*)/
    .exec(page)[1]
    .replace(/ {2,}.*/g, "")
    .trim()
    .split(/\s/);
  const records = Buffer.concat(
    words.map((word) => Buffer.from(word, /^[\dA-F]{2}$/.test(word) ? "hex" : "utf8")),
  );
  const header = Buffer.from(Uint32Array.of(0x52574c89, 2, records.length, 0, 0).buffer);
  const path = saved(Buffer.concat([header, records]));
  expect((await readBack(path)).calls).toMatchObject([{ args: { n: 1 }, value: 2 }]);
  const { functions } = JSON.parse((await report(path, { format: "profile", json: true })).text);
  expect(functions).toMatchObject([{ name: "add", file: "a.js", line: 3, total: 0.00005 }]);
});
