import { classify, type Classifications } from "../idioms/classify.js";
import { BuiltText } from "../map/built-text.js";
import type { InputMap } from "../map/input-map.js";
import { NONE } from "../map/segments.js";
import type { FileOrigins } from "../origins/file-origins.js";
import type { ClassPlace, FunctionFacts, FunctionPlace } from "../parse/facts.js";
import { headOf } from "../parse/paths.js";
import type { Lines, SourceFile } from "../source-file.js";
import { classNameOf, renamedFrom } from "./assignment-targets.js";
import { printable, type Identity, type Namer, type Origin } from "./identity.js";
import { MapResolver } from "./map-resolver.js";
import { NameInferrer } from "./name-inferrer.js";
import { BUILT_RESOLVER } from "./name-resolver.js";
import { Originals } from "./originals.js";
import { parameterNames } from "./parameter-names.js";
import { wordAt } from "./read-source.js";
import { createReader } from "./references.js";
import { Roles } from "./roles.js";
import { readSourceNames } from "./sources/source-names.js";

const LONGEST_NAME = 120;

export interface NamerInput {
  source: SourceFile;
  lines: Lines;
  map: InputMap | undefined;
  origins: FileOrigins;
  functions: readonly FunctionFacts[];
}

export interface NamedFunctions {
  namer: Namer;
  classifications: Classifications;
  /** One for each function. */
  identities: Identity[];
}

/** Classifies one file's functions, and gives them their names from before the build. */
export async function nameFunctions({
  source,
  lines,
  map,
  origins,
  functions,
}: NamerInput): Promise<NamedFunctions> {
  const { code, path } = source;
  const text = new BuiltText(code, lines);
  const originals =
    map?.fits && map.segments.count > 0 ? new Originals(map, text, origins.sources) : undefined;
  const mapResolver = originals && new MapResolver(originals, code);
  const resolver = mapResolver ?? BUILT_RESOLVER;
  const reader = createReader(code, resolver);
  const classifications = classify(functions, reader);
  const builtInferrer = new NameInferrer(
    BUILT_RESOLVER,
    createReader(code, BUILT_RESOLVER),
    classifications,
  );
  const sources =
    originals && (await readSourceNames({ functions, classifications, originals, reader }));
  const inferrer = mapResolver
    ? new NameInferrer(mapResolver, reader, classifications, sources?.correct.bind(sources))
    : builtInferrer;
  const roles = new Roles(code, classifications, originals);

  function origin(segment: number, offset: number): Origin {
    if (originals && segment !== NONE) return originals.originOf(segment);
    const { line, column } = text.locate(offset);
    return {
      file: path,
      line: line + 1,
      column: column + 1,
      dependency: origins.isDependencyAt(offset),
    };
  }

  /** A segment in the function's head is its own; the one before it may be a neighbour's. */
  function originOfFunction(fn: FunctionPlace): Origin {
    const { continues, definition, written } = inferrer.infer(fn);
    if (written?.origin) return written.origin;
    if (definition) return definition.origin;
    if (continues && fn.outer) return originOfFunction(fn.outer);
    const head = headOf(fn);
    if (originals === undefined) return origin(NONE, head);
    let segment = originals.firstIn(head, fn.node.body.start + 1);
    if (segment === NONE) segment = originals.leadingTo(head);
    if (segment === NONE) segment = originals.firstIn(head, fn.node.end);
    if (segment === NONE) segment = originals.covering(head);
    return origin(segment, head);
  }

  function identify(fn: FunctionFacts): Identity {
    const inferred = inferrer.infer(fn);
    const { file, line, column, dependency } = originOfFunction(fn);
    const role = roles.roleOf(fn, inferred, file);
    const name = printable(inferred.name, LONGEST_NAME);
    const { params, possibleNames } = parameterNames(fn, code, mapResolver, inferred);
    return {
      name,
      builtName: originals ? printable(builtInferrer.infer(fn).name, LONGEST_NAME) : name,
      member: inferred.member,
      params,
      possibleNames,
      helper: role !== "own",
      wrapper: role === "wrapper",
      file,
      line,
      column,
      dependency,
    };
  }

  const namer: Namer = {
    identify,
    renamedFrom: (place) => renamedFrom(place, resolver),
    nameOf: (node) => (node.type === "Identifier" ? resolver.variable(node) : resolver.key(node)),
    keyOf: (key) => resolver.key(key),
    classNameOf: (path) => classNameOf(path as ClassPlace, resolver),
    privateNameAt(offset) {
      const position = resolver.sourceAt(offset);
      const word = position && wordAt(position);
      return word?.startsWith("#") ? word : undefined;
    },
    originOf: (offset) => origin(originals?.covering(offset) ?? NONE, offset),
    sources() {
      const known = (originals?.files ?? []).flatMap(({ file, newerText, text = newerText }) =>
        text === undefined ? [] : [{ file, text }],
      );
      return known.length > 0 ? known : [{ file: path, text: code }];
    },
  };
  return { namer, classifications, identities: functions.map(identify) };
}
