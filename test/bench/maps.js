// Compares logweave's own map code with the libraries' on typescript.js, each run in a new process.
// Usage: node test/bench/maps.js
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROUNDS = 5;
const root = fileURLToPath(new URL("../..", import.meta.url));
const folder = join(root, "dist/bench-maps");
const typescript = join(root, "node_modules/typescript/lib/typescript.js");
const own = () => import(join(folder, "own.js"));
const readMap = () => JSON.parse(readFileSync(join(folder, "min.js.map"), "utf8"));

/** Each loads its input, and gives the work to be timed. */
const cases = {
  "read a minified bundle's segments: logweave": async () => {
    const [{ decodeMappings }, { mappings, sources, names }] = [await own(), readMap()];
    return () => `${decodeMappings(mappings, sources.length, names.length).count} segments`;
  },
  "read a minified bundle's segments: source-map": async () => {
    const [{ SourceMapConsumer }, map] = [await import("source-map"), readMap()];
    return async () => {
      let count = 0;
      await SourceMapConsumer.with(map, null, (consumer) => consumer.eachMapping(() => count++));
      return `${count} segments`;
    };
  },
  "map every token of a file that has no map: logweave": async () => {
    const { BuiltText, identityMappings, Lines, MappingsWriter } = await own();
    const code = readFileSync(typescript, "utf8");
    return () => {
      const writer = new MappingsWriter();
      identityMappings(writer, new BuiltText(code, new Lines(code)), []);
      return `${Buffer.concat(writer.finish()).length} bytes`;
    };
  },
  "map every token of a file that has no map: magic-string": async () => {
    const { default: MagicString } = await import("magic-string");
    const edited = new MagicString(readFileSync(typescript, "utf8"));
    return () => `${edited.generateMap({ hires: "boundary" }).mappings.length} bytes`;
  },
};

async function runCase(name) {
  const work = await cases[name]();
  const before = { cpu: process.cpuUsage(), peak: process.resourceUsage().maxRSS };
  const result = await work();
  const { user, system } = process.cpuUsage(before.cpu);
  const megabytes = (process.resourceUsage().maxRSS - before.peak) / 1024;
  console.log(JSON.stringify({ ms: (user + system) / 1000, megabytes, result }));
}

async function compare() {
  const { build } = await import("esbuild");
  const modules = [
    "map/built-text",
    "map/decode-mappings",
    "map/identity-mappings",
    "map/mappings-writer",
    "parse/lines",
  ];
  const contents = modules.map((path) => `export * from "./src/compiler/${path}.ts";`).join("");
  mkdirSync(folder, { recursive: true });
  await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    format: "esm",
    outfile: join(folder, "own.js"),
  });
  await build({
    entryPoints: [typescript],
    minify: true,
    sourcemap: true,
    outfile: join(folder, "min.js"),
  });

  const runs = Object.keys(cases).map((name) => ({ name, samples: [] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { name, samples } of runs) {
      samples.push(JSON.parse(execFileSync(process.execPath, [process.argv[1], name])));
    }
  }
  rmSync(folder, { recursive: true });
  for (const { name, samples } of runs) {
    const median = (key) =>
      Math.round(
        samples
          .map((run) => run[key])
          .sort((a, b) => a - b)
          .at(ROUNDS >> 1),
      );
    console.log(
      `${name}: ${median("ms")} ms of CPU, ${median("megabytes")} MB more at the peak, ${samples[0].result}`,
    );
  }
}

await (process.argv[2] ? runCase(process.argv[2]) : compare());
