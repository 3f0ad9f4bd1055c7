import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { node, root, writeFiles } from "../support/sandbox.js";
import { attributesOf, startCollector } from "./collector.js";
import { woven } from "./support.js";

const app = `
const { trace } = require("@opentelemetry/api");
const { setTimeout: sleep } = require("node:timers/promises");
function check(id, password) { if (id === 2) throw new RangeError("no such user"); return true; }
function decode(id) { return { id }; }
async function handle(id) {
  await sleep(20 - id * 5);
  check(id, "hunter2-secret");
  return trace.getTracer("app").startActiveSpan("db " + id, (span) => { const row = decode(id); span.end(); return row; });
}
module.exports = handle;
`;

const main = `
const { trace } = require("@opentelemetry/api");
const { OTLPTraceExporter } = require("@opentelemetry/exporter-trace-otlp-http");
const { BatchSpanProcessor, NodeTracerProvider } = require("@opentelemetry/sdk-trace-node");
const handle = require("./dist-traced/app.cjs");
const provider = new NodeTracerProvider({ spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter())] });
if (!process.env.NO_SDK) provider.register();
const request = (id) => trace.getTracer("app").startActiveSpan("request " + id, (span) => handle(id).finally(() => span.end()));
Promise.allSettled([request(1), request(2)]).then(() => provider.shutdown());
`;

test("woven calls become spans of the app's SDK, each under its own request", async () => {
  const { url, requests } = await startCollector();
  const cwd = await woven(
    { "app.cjs": app },
    "--functions",
    "handle",
    "--functions",
    "check",
    "--functions",
    "decode",
  );
  writeFiles(cwd, { "main.cjs": main });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(root, join(cwd, "node_modules/logweave"));
  symlinkSync(join(root, "node_modules/@opentelemetry"), join(cwd, "node_modules/@opentelemetry"));
  const env = { LOGWEAVE_SINK: "logweave/opentelemetry", OTEL_EXPORTER_OTLP_ENDPOINT: url };
  expect(await node(["main.cjs"], { cwd, env })).toMatchObject({ status: 0, stderr: "" });

  const spans = requests.flatMap((request) => request.spans);
  function pathOf({ name, parentSpanId, traceId }) {
    const parent = spans.find((span) => span.spanId === parentSpanId && span.traceId === traceId);
    return parent ? `${pathOf(parent)} > ${name}` : name;
  }
  const byPath = Object.fromEntries(spans.map((span) => [pathOf(span), span]));
  expect(Object.keys(byPath).sort()).toEqual([
    "request 1",
    "request 1 > db 1",
    "request 1 > db 1 > decode",
    "request 1 > handle",
    "request 1 > handle > check",
    "request 2",
    "request 2 > handle",
    "request 2 > handle > check",
  ]);
  expect(attributesOf(byPath["request 1 > handle > check"])).toEqual({
    "code.function.name": "check",
    "code.file.path": "app.cjs",
    "code.line.number": 4,
    "logweave.args.id": 1,
    "logweave.args.password": "XXXMASKEDXXX",
    "logweave.result": true,
  });
  const failed = byPath["request 2 > handle > check"];
  expect(failed.status).toEqual({ code: 2, message: "no such user" });
  expect(attributesOf(failed.events[0])).toMatchObject({ "exception.type": "RangeError" });
  const { startTimeUnixNano, endTimeUnixNano } = byPath["request 1 > handle"];
  expect(BigInt(endTimeUnixNano) - BigInt(startTimeUnixNano)).toBeGreaterThan(10_000_000n);

  expect(await node(["main.cjs"], { cwd, env: { ...env, NO_SDK: "1" } })).toMatchObject({
    status: 0,
    stderr: "logweave: no spans were made: the program registered no OpenTelemetry SDK.\n",
  });
});
