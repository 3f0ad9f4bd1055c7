import type { SourceFile } from "../job.js";
import { BuiltText } from "../map/built-text.js";
import type { InputMap } from "../map/input-map.js";
import type { Lines } from "../parse/lines.js";
import type { Namer, Origin } from "./identity.js";

export function createNamer({
  source,
  lines,
}: {
  source: SourceFile;
  lines: Lines;
  map: InputMap | undefined;
}): Namer {
  const text = new BuiltText(source.code, lines);
  const originOf = (offset: number): Origin => {
    const { line, column } = text.locate(offset);
    return { file: source.path, line: line + 1, column: column + 1, dependency: false };
  };
  return {
    identify({ node, up, bindings }) {
      const holder = up.node;
      const id = node.id ?? ("key" in holder ? holder.key : "id" in holder ? holder.id : undefined);
      const name = id?.type === "Identifier" ? id.name : "anonymous";
      const params = bindings.map((binding) => binding.name);
      return {
        ...originOf(node.start),
        name,
        builtName: name,
        member: undefined,
        params,
        helper: false,
      };
    },
    renamedFrom: () => undefined,
    nameOf: (identifier) => identifier.name,
    originOf,
    sources: () => [{ file: source.path, text: source.code }],
  };
}
