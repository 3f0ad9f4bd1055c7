import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { sandbox } from "../support/sandbox.js";
import { call, diff, jsonOf, ORIGIN, readBack, recordingOf, report, saved } from "./support.js";

const TIME = "2026-12-21T10:00:00.123456789Z";
const visit = (city, steps = 2) => [
  call(
    "handle",
    0,
    9,
    { args: { city }, notes: [[0.5, "a } in a note"]] },
    ...Array.from({ length: steps }, (_, at) => call("step", at + 1, at + 1.5, { args: { city } })),
  ),
];
const linesOf = (roots, about) => jsonOf(roots, about).trimEnd().split("\n");
const plain = linesOf(visit('Köln 🏠 "{a b}" \\'));
const each = (change, lines = plain) => lines.map((line, at) => `${change(line, at)}\n`).join("");
const utf16 = (text) => Buffer.from(text.replaceAll("\n", "\r\n"), "utf16le");
const pieces = (whole, size) =>
  Array.from({ length: Math.ceil(whole.length / size) }, (_, at) =>
    whole.slice(at * size, (at + 1) * size),
  );
const docker = (log, stream = "stderr") => JSON.stringify({ log, stream, time: TIME });
const callsIn = async (content) => (await readBack(saved(content))).calls;
const warningsOf = async (content) =>
  (await report(saved(content))).warnings.map(
    ({ code, line, message }) => `${code}:${line} ${message.split(". ")[0]}`,
  );

test.each(
  Object.entries({
    "UTF-8 with a byte-order mark": `\uFEFF${each(String)}`,
    "UTF-16": utf16(`\uFEFF${each(String)}`),
    "UTF-16 with no mark": utf16(each(String)),
    "big-endian UTF-16": utf16(`\uFEFF${each(String)}`).swap16(),
    "gzipped UTF-16": gzipSync(utf16(`\uFEFF${each(String)}`)),
    "UTF-16 that is broken at the console's width": utf16(
      `\uFEFF${each((line) =>
        pieces([...`node : ${line}`], 79)
          .map((part) => part.join(""))
          .join("\n"),
      )}`,
    ),
    "lines that end in a carriage return": plain.join("\r"),
    "a prefix with labels": each((line) => `10:00:00 {app="web"} ${line}`),
    "a prefix that is JSON": each((line) => `{"pod":"web"} ${line}`),
    "a prefix with an open brace": each((line) => `{"a ${line}`),
    "a prefix that changes": each((line, at) => `[request-${at}] GET /users/{id} ${line}`),
    "a level as the prefix": each((line, at) => `${at % 2 ? "INFO" : "ERROR"} | ${line}`),
    "a suffix": each((line) => `${line} {host=a}`),
    colours: each(
      (line) =>
        `\x1b[36mweb-1  | \x1b[0m${line.replaceAll('"type"', '\x1b[1m"type"\x1b[m')}\x1b[0m`,
    ),
    "Docker's json-file": each((line) => docker(`${line}\n`)),
    "a collector's message field": each((line) =>
      JSON.stringify({ message: `x ${line}`, host: "a" }),
    ),
    "a collector's parsed payload": each((line) => `{"jsonPayload":${line}}`),
  }),
)("%s reads as the plain trace does", async (_, content) => {
  const [path, original] = [saved(content), saved(each(String))];
  expect(await readBack(path)).toMatchObject({
    calls: (await readBack(original)).calls,
    threads: [{ pid: 7 }],
    warnings: [],
  });
  expect((await diff(path, original)).areSame).toBe(true);
});

test("lines that Docker or CRI split anywhere are joined, around the other stream's", async () => {
  const expected = await callsIn(each(String));
  const folder = sandbox();
  const asDocker = (line, size) =>
    pieces([...`${line}\n`], size).map(
      (part) => `${docker(part.join(""))}\n${docker("ready\n", "stdout")}\n`,
    );
  const asCri = (line, size) =>
    pieces(Buffer.from(line), size).flatMap((part, at, { length }) => [
      `${TIME} stderr ${at < length - 1 ? "P" : "F"} `,
      part,
      `\n${TIME} stdout F ready\n`,
    ]);
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(asDocker, asCri),
      fc.integer({ min: 1, max: 300 }),
      async (wrap, size) => {
        const log = Buffer.concat(
          plain.flatMap((line) => wrap(line, size)).map((part) => Buffer.from(part)),
        );
        expect(await readBack(saved(log, "pod.log", folder))).toMatchObject({
          calls: expected,
          warnings: ["lines-skipped"],
        });
      },
    ),
    { seed: 1, numRuns: 40, examples: [[asCri, 1]] },
  );
});

test("a line in CRI's pieces is joined across many reads of the file", async () => {
  const lines = linesOf(visit("0123456789".repeat(20_000)));
  const cri = (line) =>
    pieces(line, 16_000)
      .map((piece, at, all) => `${TIME} stderr ${at < all.length - 1 ? "P" : "F"} ${piece}`)
      .join("\n");
  expect(await callsIn(each(cri, lines))).toEqual(await callsIn(each(String, lines)));
});

test("the timestamps that Docker repeats within a long line are not part of its values", async () => {
  const long = linesOf(visit("x".repeat(40_000)));
  const stamped = each(
    (line) =>
      pieces(line, 16_384)
        .map((part) => `${TIME} ${part}`)
        .join(""),
    long,
  );
  expect(await callsIn(stamped)).toEqual(await callsIn(each(String, long)));
});

describe("containers with the same pid", () => {
  const east = linesOf(visit("east", 2), { pid: 1 });
  const west = linesOf(visit("west", 5), { pid: 1, origin: ORIGIN + 0.25 });
  const mixed = (wrap) =>
    west
      .map(
        (line, at) => `${wrap("west", line, at)}\n${east[at] ? wrap("east", east[at], at) : ""}\n`,
      )
      .join("");

  test.each([
    ["docker compose", (name, line) => `\x1b[33m${name}-1  | \x1b[0m${TIME} ${line}`],
    ["kubectl", (name, line) => `[pod/${name}/app] ${line}`],
    ["syslog", (name, line, at) => `Dec 21 10:00:0${at} ${name} app[1]: ${line}`],
    ["Loki", (name, line, at) => `2026-12-21T10:00:0${at}Z {pod="${name}"} ${line}`],
    ["JSON labels", (name, line) => `{"pod":"${name}"} ${line}`],
    ["grep over Docker's files", (name, line) => `${name}.log:${docker(`${line}\n`)}`],
    [
      "Fluent Bit",
      (name, log) => JSON.stringify({ log, stream: "stderr", kubernetes: { pod_name: name } }),
    ],
  ])("are told apart in a log of %s", async (_, wrap) => {
    const { calls, threads, warnings } = await readBack(saved(mixed(wrap)));
    const steps = calls.filter(({ name }) => name === "step");
    expect(
      steps.map(({ args, parent }) => `${args.city} ${calls[parent].args.city}`).sort(),
    ).toEqual([...Array(2).fill("east east"), ...Array(5).fill("west west")]);
    expect(threads.map(({ container }) => /east|west/.exec(container)[0]).sort()).toEqual([
      "east",
      "west",
    ]);
    expect(warnings).toEqual([]);
  });

  test("are told apart by `run` alone, and give a warning where 0.1.0 wrote none", async () => {
    const { threads, warnings } = await readBack(saved(mixed((_, line) => line)));
    expect(threads.map(({ container }) => container)).toEqual(
      threads.map(({ run }) => `run ${run}`),
    );
    expect([threads.length, warnings]).toEqual([2, []]);
    const old = mixed((_, line) => line.replace(/,"run":"[^"]*"/, ""));
    expect((await readBack(saved(old))).warnings).toEqual(["processes-mixed"]);
  });

  test("are named after the container, or else the file", async () => {
    const { text } = await report(saved(mixed((name, line) => `${name} | ${line}`)));
    expect(text).toContain('[west, process 1] handle(city="west")');
    const files = [saved(each(String, east), "east.log"), saved(each(String, west), "west.log")];
    expect((await report(files)).text).toContain('west.log, process 1] handle(city="west")');
  });
});

test("skipped lines and damaged records are counted apart, each from its first line", async () => {
  const foreign = [
    "ready",
    "",
    '{"v":0,"type":"http"}',
    '{"v":1,"type":"Error","time":1}',
    '{"v":3,"type":"order"}',
  ];
  const damaged = [`10:00 ${plain[1].slice(0, 60)}`, `msg=${JSON.stringify(plain[1])}`];
  const afterCut = plain[1].slice(0, 50) + plain[0];
  const log = each(String, [...foreign, ...damaged, afterCut, ...plain.slice(1)]);
  expect(await warningsOf(log)).toEqual([
    "trace-cut:6 The trace is cut short or damaged: skipped 3 records",
    "lines-skipped:1 Skipped 4 lines with no trace record, from this one on",
  ]);
  expect(await callsIn(log)).toEqual(await callsIn(each(String)));
});

test("the bytes that are skipped in a recording are counted", async () => {
  expect(
    await warningsOf(Buffer.concat([Buffer.from("starting up\n"), recordingOf(visit("a"))])),
  ).toEqual(["trace-cut:null The trace is cut short or damaged: skipped 12 bytes"]);
});

test("a legacy code page is not misread in silence", async () => {
  expect(await warningsOf(Buffer.from(jsonOf(visit("Köln")), "latin1"))).toEqual([
    "trace-encoding:2 Bytes that are not UTF-8 show as U+FFFD in 3 records",
  ]);
});

test("a temporary folder that takes nothing is named as the cause", async () => {
  const paths = [saved(gzipSync(each(String))), saved(each((line) => `web | ${line}`))];
  const missing = join(sandbox(), "missing");
  onTestFinished(() => vi.unstubAllEnvs());
  for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, missing);
  for (const path of paths) {
    await expect(report(path)).rejects.toThrow(
      `${missing}: The trace cannot be unpacked here: no such file or directory.`,
    );
  }
});

test("indented records are refused, with the cause", async () => {
  const indented = each((line) => JSON.stringify(JSON.parse(line), null, 2));
  await expect(report(saved(indented))).rejects.toThrow("its records are indented");
});
