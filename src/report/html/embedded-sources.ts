import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";

/** A folder given by mistake, such as a home folder, must not be searched for ever. */
const MAX_FOLDERS = 2000;

const INLINE_MAP = "sourceMappingURL=data:";

type Source = [path: string, text: string];

interface SourceMap {
  sources?: unknown[];
  sourcesContent?: unknown[];
  sections?: { map: SourceMap }[];
}

/** The original files that the source maps in and below some folders hold. */
export async function* embeddedSources(roots: readonly string[]): AsyncGenerator<Source> {
  const folders = [...roots];
  for (let at = 0; at < folders.length && at < MAX_FOLDERS; at++) {
    const entries = await readdir(folders[at]!, { withFileTypes: true }).catch(() => []);
    const names = new Set(entries.map(({ name }) => name));
    for (const entry of entries) {
      const path = join(folders[at]!, entry.name);
      const mayHoldMap = /\.[cm]?js(\.map)?$/i.test(entry.name) && !names.has(`${entry.name}.map`);
      if (entry.isFile() && mayHoldMap) yield* await sourcesInFile(path);
      else if (entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name)) folders.push(path);
    }
  }
}

/** A map that cannot be read only costs the page its excerpts. */
async function sourcesInFile(path: string): Promise<Source[]> {
  try {
    const text = await readFile(path, "utf8");
    return sourcesOf(JSON.parse(/\.map$/i.test(path) ? text : inlineMapOf(text)) as SourceMap);
  } catch {
    return [];
  }
}

function inlineMapOf(script: string): string {
  const at = script.lastIndexOf(INLINE_MAP);
  return at < 0
    ? "{}"
    : Buffer.from(script.slice(script.indexOf(",", at) + 1), "base64").toString();
}

function sourcesOf({ sources = [], sourcesContent, sections }: SourceMap): Source[] {
  if (sections) return sections.flatMap(({ map }) => sourcesOf(map));
  return sources.flatMap((path, at): Source[] => {
    const text = sourcesContent?.[at];
    return typeof path === "string" && typeof text === "string" ? [[path, text]] : [];
  });
}
