import { decodedMappings, TraceMap } from "@jridgewell/trace-mapping";
import { weaveCode } from "../../../dist/index.js";
import { writtenFunctions } from "./written-functions.js";

const compare = (a, b) => a.line - b.line || a.column - b.column;

/**
 * Pairs each minified function with the source function whose head its own head maps into, and
 * checks what logweave lists for it. A miss is `built` if logweave kept the minified name.
 */
export async function score({ code, map, texts }) {
  const bare = code.replace(/\/\/# sourceMappingURL=\S+\s*$/, "");
  const listed = (await weaveCode(bare, { filename: "min.js", map })).functions;
  const minified = writtenFunctions(bare);
  if (listed.length !== minified.length) throw new Error("The two parsers found other functions.");
  const builtNames = (await weaveCode(bare, { filename: "min.js" })).functions;
  const lines = decodedMappings(new TraceMap(map));
  const sources = texts.map((text, index) => functionsOfSource(map.sources[index], text));

  const names = { right: 0, built: 0, wrong: 0 };
  const params = { right: 0, built: 0, wrong: 0 };
  const misses = [];
  let unpaired = 0;
  const note = (tally, isRight, found, built, wanted) => {
    const verdict = isRight ? "right" : found === built ? "built" : "wrong";
    tally[verdict]++;
    if (!isRight) misses.push(`${verdict}: ${found}, for ${wanted}`);
  };

  const partners = minified.map(
    (fn) => partnerOf(fn, lines, sources) ?? movedPartnerOf(fn, lines, sources, map.names),
  );
  const isCompilers = (index) => /^a compiler's|^the body of/.test(listed[index].reason);
  const kept = new Set(partners.filter((_, index) => !isCompilers(index)));

  minified.forEach((fn, index) => {
    const original = partners[index];
    if (original === undefined) {
      if (listed[index].status !== "woven") return;
      unpaired++;
      return void misses.push(`unpaired: ${listed[index].name}(${listed[index].params})`);
    }
    if (original.names.length === 0) return;
    const { name, params: found } = listed[index];
    const wanted = [original.className, original.names[0]].filter(Boolean).join(".");
    // A compiler may make several functions of one. Leaving all of them out is a miss.
    if (isCompilers(index)) {
      if (!kept.has(original)) note(names, false, "left out as a helper", undefined, wanted);
      return;
    }
    note(names, isNameOf(original, name), name, builtNames[index].name, wanted);

    let at = 0;
    fn.params.forEach((bindings, position) => {
      for (const built of bindings) {
        const given = found[at++];
        // A minifier may add parameters, in place of variables; those had no name to recover.
        const written = original.params[position];
        if (written) note(params, written.includes(given), given, built, `${wanted}(${written})`);
      }
    });
  });
  return { names, params, unpaired, misses };
}

function functionsOfSource(path, text) {
  if (!/\.[cm]?[jt]s$/.test(path) || /tslib/.test(path) || !text) return [];
  return writtenFunctions(text, /ts$/.test(path) ? ["typescript"] : []);
}

function partnerOf({ start, body }, lines, sources) {
  const segments = lines[start.line - 1] ?? [];
  for (let at = firstFrom(segments, start.column); at < segments.length; at++) {
    const [column, source, line, originalColumn] = segments[at];
    if (body.line === start.line && column >= body.column) break;
    const place = { line: line + 1, column: originalColumn };
    const partner = sources[source]?.findLast(
      (fn) => compare(fn.start, place) <= 0 && compare(place, fn.body) < 0,
    );
    if (partner) return partner;
  }
  return undefined;
}

/** webpack may map a moved function only by the name that it replaced. */
function movedPartnerOf({ start }, lines, sources, names) {
  const segments = lines[start.line - 1] ?? [];
  const segment = segments[firstFrom(segments, start.column)];
  if (segment?.[0] !== start.column || segment.length < 5) return undefined;
  const named = (functions) => functions.filter((fn) => fn.names[0] === names[segment[4]]);
  const candidates = [named(sources[segment[1]]), named(sources.flat())].find(
    (found) => found.length > 0,
  );
  return candidates?.length === 1 ? candidates[0] : undefined;
}

function firstFrom(segments, column) {
  let [low, high] = [0, segments.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (segments[middle][0] < column) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** It must end in one of the function's names and, for a class's member, start with the class. */
function isNameOf({ names, className }, name) {
  const plain = name.replace(/(^|\.)[gs]et /, "$1");
  return names.some((own) =>
    className
      ? plain === `${className}.${own}`
      : plain === own || plain.endsWith(`.${own}`) || plain === `${own}.constructor`,
  );
}
