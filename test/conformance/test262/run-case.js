import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import {
  constants,
  createContext,
  runInContext,
  Script,
  SourceTextModule,
  SyntheticModule,
} from "node:vm";

/** Nothing here waits on a timer or on I/O, so a case that needs more turns than this has hung. */
const MOST_TURNS = 200;

/** A new realm, with what test262 asks of a host, and a console for the trace. */
function createRealm(output) {
  const context = createContext(constants.DONT_CONTEXTIFY);
  const global = runInContext("globalThis", context);
  const host = {
    global,
    createRealm: () => createRealm(output).host,
    evalScript: (code) => runInContext(code, context),
    detachArrayBuffer: (buffer) => structuredClone(buffer, { transfer: [buffer] }),
  };
  const globals = {
    $262: host,
    print: (text) => output.printed.push(String(text)),
    console: { log: () => output.traced++ },
  };
  for (const [name, value] of Object.entries(globals)) {
    Object.defineProperty(global, name, { value, writable: true, configurable: true });
  }
  return { context, global, host };
}

function createLoader(context, prepare) {
  const modules = new Map();
  const linked = new Map();

  async function create(file, code = readFileSync(file, "utf8")) {
    if (file.endsWith(".json")) {
      const value = runInContext("JSON", context).parse(code);
      const json = new SyntheticModule(["default"], () => json.setExport("default", value), {
        context,
      });
      return json;
    }
    const settings = { context, identifier: file, importModuleDynamically: importFrom(file) };
    return new SourceTextModule(await prepare(code, file, true), settings);
  }

  function load(file, code) {
    if (!modules.has(file)) modules.set(file, create(file, code));
    return modules.get(file);
  }

  const linker = (specifier, { identifier }) => load(resolve(dirname(identifier), specifier));

  async function evaluate(module) {
    if (module.status === "unlinked") linked.set(module, module.link(linker));
    await linked.get(module);
    await module.evaluate();
    return module;
  }

  const importFrom = (file) => async (specifier) =>
    evaluate(await load(resolve(dirname(file), specifier)));

  return { load, evaluate, importFrom };
}

function describe(error) {
  try {
    return `${error?.constructor?.name}: ${error?.message}`.split("\n")[0].slice(0, 200);
  } catch {
    return "an error that cannot be read";
  }
}

/** Gives `{ failure, traced }`. `prepare` is given the text of each script and module first. */
export async function runCase({ file, code, isModule, isAsync, negative, harness, prepare }) {
  const output = { printed: [], traced: 0 };
  const { context, global } = createRealm(output);
  // A weave with advice does wait on I/O, and the turns that this takes are not the case's.
  const preparing = [];
  const { load, evaluate, importFrom } = createLoader(context, (...module) => {
    preparing.push(prepare(...module));
    return preparing.at(-1);
  });
  const source = isModule ? code : await prepare(code, file, false);

  async function execute() {
    harness.runInContext(context);
    if (isModule) return evaluate(await load(file, source));
    const script = new Script(source, { importModuleDynamically: importFrom(file) });
    script.runInContext(context);
  }

  let ending;
  execute().then(
    () => (ending = {}),
    (error) => (ending = { error: describe(error) }),
  );
  const isOver = () => ending && (ending.error || !isAsync || output.printed.length > 0);
  for (let turn = 0; turn < MOST_TURNS && !isOver(); turn++) {
    await Promise.allSettled(preparing);
    await nextTurn();
  }
  global.logweave?.end();

  let failure = isOver() ? ending.error : "it never ended";
  if (negative) failure = failure?.startsWith(negative.type) ? undefined : `no ${negative.type}`;
  else if (isAsync && output.printed[0] !== "Test262:AsyncTestComplete")
    failure ??= output.printed[0];
  return { failure, traced: output.traced };
}
