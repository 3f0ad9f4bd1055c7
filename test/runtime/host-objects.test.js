import { expect, test } from "vitest";
import { record } from "./traced.js";

const PROGRAM = `const http = require("node:http"), net = require("node:net");
  function show(value) {}
  const request = Object.assign(new http.IncomingMessage(), { method: "GET", url: "/a",
    rawHeaders: ["Cookie", "sid-1111"], body: { password: "pass-2222" } });
  Object.setPrototypeOf(request, Object.create(http.IncomingMessage.prototype));
  class Page extends Request {}
  class Server extends require("node:events") { port = 1; }
  for (const value of [request, "sid-1111 pass-2222", new http.ServerResponse(request),
    new Page("https://x.test/"), new Response("", { status: 404 }), setTimeout(Number), setImmediate(Number),
    new net.Socket(), http.createServer(), new (class Request { id = 1; })(), new Server()]) show(value);`;

test("the host's objects are shown in brief, and a program's classes of the same names in full", async () => {
  const { calls } = await record(PROGRAM, { only: "show" });
  expect(calls.map(({ args }) => args.value)).toEqual([
    { $class: "IncomingMessage", method: "GET", url: "/a" },
    "XXXMASKEDXXX XXXMASKEDXXX",
    { $class: "ServerResponse", statusCode: 200 },
    { $class: "Page", method: "GET", url: "https://x.test/" },
    { $class: "Response", status: 404 },
    ...["Timeout", "Immediate", "Socket", "Server"].map(($class) => ({ $class })),
    { $class: "Request", id: 1 },
    expect.objectContaining({ $class: "Server", port: 1 }),
  ]);
});

test("a view of the class wins", async () => {
  const weave = { trace: { classes: { IncomingMessage: { show: ["complete"] } } } };
  const { calls } = await record(PROGRAM, { only: "show" }, { weave });
  expect(calls[0].args.value).toEqual({ $class: "IncomingMessage", complete: false });
});
