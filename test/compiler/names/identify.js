import { createNamer } from "../../../src/compiler/names/create-namer.js";
import { Lines } from "../../../src/compiler/parse/lines.js";
import { parseProgram } from "../../../src/compiler/parse/parse-program.js";
import { scan } from "../../../src/compiler/parse/scan.js";
import { jobFor, read } from "../map/source-file.js";

export async function identify({ code, map }, overrides) {
  const source = jobFor(code, map, overrides);
  const { functions, classes } = scan(parseProgram(source).program);
  const namer = createNamer({ source, lines: new Lines(code), map: (await read(source)).map });
  return { identities: functions.map((fn) => namer.identify(fn)), namer, classes };
}

export const signature = ({ name, params }) => `${name}(${params.join(", ")})`;
