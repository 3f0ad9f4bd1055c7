// Weaves each case of tc39/source-map-tests, and checks the copy's map with another library.
// Usage: npm run conformance:maps -- <path to a checkout>
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { AnyMap, isIgnored, originalPositionFor } from "@jridgewell/trace-mapping";
import { weaveTree } from "../../dist/index.js";

if (process.argv[2] === undefined) {
  console.error("Usage: npm run conformance:maps -- <path to a checkout of tc39/source-map-tests>");
  process.exit(2);
}
const suite = resolve(process.env.INIT_CWD ?? ".", process.argv[2]);
const resource = (name) => readFileSync(join(suite, "resources", name), "utf8");
const { tests } = JSON.parse(readFileSync(join(suite, "source-map-spec-tests.json"), "utf8"));

/** Most cases have no function, and a file with none would only be copied. */
const PROBE = "\n;function probe() {}\n";

async function weaveCase(folder, { baseFile, sourceMapFile }) {
  const [input, out] = [join(folder, "dist"), join(folder, "elsewhere/copy")];
  const code = resource(baseFile) + PROBE;
  mkdirSync(input, { recursive: true });
  writeFileSync(join(input, baseFile), code);
  copyFileSync(join(suite, "resources", sourceMapFile), join(input, sourceMapFile));
  const summary = await weaveTree({ input: [input], out, deps: true });
  const woven = readFileSync(join(out, baseFile), "utf8");
  const mapUrl = new URL(
    /sourceMappingURL=(\S+)\s*$/.exec(woven)[1],
    pathToFileURL(join(out, baseFile)),
  );
  const map = new AnyMap(readFileSync(mapUrl, "utf8"), mapUrl.href);
  return {
    summary,
    code,
    woven,
    map,
    urlOf: (source) => new URL(source, pathToFileURL(`${input}/`)).href,
    mapUrl,
  };
}

/**
 * The columns of a woven line at which the input's line could go on from `column`: its start fits,
 * in order, into what lies before, and its rest into what follows, with the token there intact.
 */
function columnsFor(line, wovenLine, column) {
  const fits = (part, whole) => {
    let at = 0;
    for (const character of whole) if (character === part[at]) at++;
    return at === part.length;
  };
  if (line === wovenLine) return [column];
  if (column >= line.length) return [column + wovenLine.length - line.length];
  const token = /\w+|./y.exec(line.slice(column))[0];
  return [...Array(wovenLine.length).keys()].filter(
    (at) =>
      wovenLine.startsWith(token, at) &&
      fits(line.slice(0, column), wovenLine.slice(0, at)) &&
      fits(line.slice(column), wovenLine.slice(at)),
  );
}

function checkMapping(action, { code, woven, map, urlOf, mapUrl }) {
  const { generatedLine, generatedColumn, intermediateMaps = [] } = action;
  const wanted = [
    action.originalSource && urlOf(action.originalSource),
    action.originalLine,
    action.originalColumn,
    action.mappedName,
  ];
  const [line, wovenLine] = [code, woven].map((text) => text.split("\n")[generatedLine]);
  const found = columnsFor(line, wovenLine, generatedColumn).map((column) => {
    let place = originalPositionFor(map, { line: generatedLine + 1, column });
    for (const name of intermediateMaps) {
      if (place.line !== null)
        place = originalPositionFor(new AnyMap(resource(name), urlOf(name)), place);
    }
    // trace-mapping resolves a null source to the map's folder.
    const source = place.source === new URL(".", mapUrl).href ? null : place.source;
    return [source, place.line === null ? null : place.line - 1, place.column, place.name];
  });
  if (found.some((place) => isDeepStrictEqual(place, wanted))) return [];
  return [
    `${generatedLine}:${generatedColumn} maps to ${JSON.stringify(found)}, not ${JSON.stringify(wanted)}`,
  ];
}

function faultsOf(test, result) {
  const { warnings, functions } = result.summary;
  const aboutMaps = warnings.filter(({ code }) => code.startsWith("map-"));
  if (functions.woven === 0) return ["it was not woven"];
  if (!test.sourceMapIsValid) {
    const isNamed = aboutMaps.some(
      ({ file, message }) => file.endsWith(test.baseFile) && message.includes(test.sourceMapFile),
    );
    return isNamed ? [] : ["no warning names the file and its map"];
  }
  return [
    ...aboutMaps.map(({ message }) => message),
    ...(test.testActions ?? []).flatMap((action) =>
      action.actionType === "checkIgnoreList"
        ? action.present
            .filter((source) => !isIgnored(result.map, result.urlOf(source)))
            .map((source) => `${source} is not ignored`)
        : checkMapping(action, result),
    ),
  ];
}

const scratch = mkdtempSync(join(tmpdir(), "logweave-"));
let failed = 0;
try {
  for (const test of tests) {
    const faults = faultsOf(test, await weaveCase(join(scratch, test.name), test));
    for (const fault of faults) console.log(`${test.name}: ${fault}`);
    if (faults.length > 0) failed++;
  }
} finally {
  rmSync(scratch, { recursive: true });
}
const valid = tests.filter((test) => test.sourceMapIsValid).length;
console.log(
  `${tests.length - failed} of ${tests.length} cases pass (${valid} valid maps, ${tests.length - valid} invalid).`,
);
process.exitCode = failed > 0 ? 1 : 0;
