import type { SourceFile } from "../job.js";
import { BuiltText } from "../map/built-text.js";
import type { InputMap } from "../map/input-map.js";
import { NONE } from "../map/segments.js";
import type { FunctionFacts, FunctionPlace } from "../parse/facts.js";
import type { Lines } from "../parse/lines.js";
import { Helpers } from "./helpers.js";
import type { Identity, Namer, Origin } from "./identity.js";
import { Labeller } from "./labeller.js";
import { OriginalSpelling } from "./original-spelling.js";
import { isInNodeModules, Originals } from "./originals.js";
import { parameterNames } from "./parameter-names.js";
import { headOf } from "./places.js";
import { printable } from "./printable.js";
import { renamedFrom } from "./renamed-from.js";
import { BUILT_SPELLING } from "./spelling.js";

const LONGEST_NAME = 120;

export interface NamerInput {
  source: SourceFile;
  lines: Lines;
  map: InputMap | undefined;
}

/** Gives one file's functions, classes and places their names from before the build. */
export function createNamer({ source, lines, map }: NamerInput): Namer {
  const { code, path } = source;
  const text = new BuiltText(code, lines);
  const originals =
    map?.fits && map.segments.count > 0 ? new Originals(map, text, source) : undefined;
  const originalSpelling = originals && new OriginalSpelling(originals, code);
  const spelling = originalSpelling ?? BUILT_SPELLING;
  const builtLabeller = new Labeller(BUILT_SPELLING);
  const labeller = originalSpelling ? new Labeller(originalSpelling) : builtLabeller;
  const helpers = new Helpers(code, spelling, originals);
  const isDependency = isInNodeModules(path);

  function origin(segment: number, offset: number): Origin {
    if (originals && segment !== NONE) return originals.originOf(segment);
    const { line, column } = text.locate(offset);
    return { file: path, line: line + 1, column: column + 1, dependency: isDependency };
  }

  /** A segment in the function's head is its own; the one before it may be a neighbour's. */
  function originOfFunction(fn: FunctionPlace): Origin {
    const { continues, definition } = labeller.label(fn);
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
    const label = labeller.label(fn);
    const { file, line, column, dependency } = originOfFunction(fn);
    const role = helpers.roleOf(fn, label, file);
    const name = printable(label.name, LONGEST_NAME);
    return {
      name,
      builtName: originals ? printable(builtLabeller.label(fn).name, LONGEST_NAME) : name,
      member: label.member,
      params: parameterNames(fn, code, originalSpelling, label.definition?.spot),
      helper: role !== "own",
      wrapper: role === "wrapper",
      file,
      line,
      column,
      dependency,
    };
  }

  return {
    identify,
    renamedFrom: (place) => renamedFrom(place, spelling),
    nameOf: (node) => (node.type === "Identifier" ? spelling.variable(node) : spelling.key(node)),
    originOf: (offset) => origin(originals?.covering(offset) ?? NONE, offset),
    sources() {
      const known = (originals?.files ?? []).flatMap(({ file, newerText, text = newerText }) =>
        text === undefined ? [] : [{ file, text }],
      );
      return known.length > 0 ? known : [{ file: path, text: code }];
    },
  };
}
