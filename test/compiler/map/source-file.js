import { writeOutput } from "../../../src/compiler/map/write-output.js";
import { readInputMap } from "../../../src/compiler/map/input-map.js";
import { findMapComment } from "../../../src/compiler/parse/map-comment.js";
import { Lines } from "../../../src/compiler/source-file.js";

/** `/app/dist/app.js`, to be woven to `/app/build/traced/app.js`. `map` lies beside it. */
export function jobFor(code, map, overrides) {
  const text = typeof map === "string" ? map : JSON.stringify(map);
  return {
    code,
    path: "app.js",
    displayPath: "dist/app.js",
    url: "file:///app/dist/app.js",
    outUrl: "file:///app/build/traced/app.js",
    outMapUrl: "file:///app/build/traced/app.js.map",
    loadMap: () => (map === undefined ? undefined : { text, url: "file:///app/dist/app.js.map" }),
    ...overrides,
  };
}

export const read = (job) => readInputMap(job, findMapComment(job.code), new Lines(job.code));

export async function edit(job, insertions = [], trailer = "") {
  const { map, warnings } = await read(job);
  const comment = findMapComment(job.code);
  const result = writeOutput({
    source: job,
    lines: new Lines(job.code),
    output: job,
    codeEnd: job.code.replace(/\s*\/\/.*\s*$/, "").length,
    addsMap: true,
    insertions,
    trailer,
    comment,
    map,
  });
  const text = Buffer.concat(result.map).toString();
  return {
    ...result,
    code: [...result.code].join(""),
    map: text,
    json: JSON.parse(text),
    warnings,
  };
}
