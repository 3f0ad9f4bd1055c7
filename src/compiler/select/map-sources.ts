import type { SourceFile } from "../job.js";
import { hasScheme, unescaped } from "../map/urls.js";

export interface MapSource {
  /** The same for one source, whichever map of the tree names it. */
  file: string;
  /** As the map has it, with `sourceRoot`. */
  reference: string;
  text: string | undefined;
  dependency: boolean;
}

interface MapJson {
  sourceRoot?: string | null;
  sources?: (string | null)[];
  sourcesContent?: (string | null)[];
  ignoreList?: number[];
  x_google_ignoreList?: number[];
  sections?: { map: MapJson }[];
}

const MARK = "sourceMappingURL=";

/** A file's map, found without parsing its code. Faults are left for the compiler to report. */
export function mapOf(file: SourceFile): { text: string; url: string } | undefined {
  const at = file.code.lastIndexOf(MARK);
  const isComment = /\/[/*][#@]\s?$/.test(file.code.slice(Math.max(0, at - 4), Math.max(0, at)));
  const url = isComment
    ? /^\S*?(?=\s|\*\/|$)/.exec(file.code.slice(at + MARK.length))![0]
    : undefined;
  if (url === undefined || !/^data:/i.test(url)) {
    const loaded = file.loadMap(url);
    return loaded && "text" in loaded ? loaded : undefined;
  }
  const comma = url.indexOf(",");
  const data = unescaped(url.slice(comma + 1));
  const isBase64 = /;base64$/i.test(url.slice(0, comma));
  return { text: isBase64 ? Buffer.from(data, "base64").toString() : data, url: file.url };
}

/** A map's sources, without the cost of decoding its mappings. */
export function mapSources(map: { text: string; url: string } | undefined): MapSource[] {
  if (map === undefined) return [];
  try {
    return sourcesOf(JSON.parse(map.text.slice(map.text.indexOf("{"))) as MapJson, map.url);
  } catch {
    return [];
  }
}

function sourcesOf(json: MapJson, url: string): MapSource[] {
  if (json.sections) return json.sections.flatMap(({ map }) => sourcesOf(map, url));
  const ignored = new Set(json.ignoreList ?? json.x_google_ignoreList);
  const root = json.sourceRoot ? json.sourceRoot.replace(/\/?$/, "/") : "";
  return (json.sources ?? []).map((source, index) => {
    const written = (root + (source ?? "")).replaceAll("\\", "/");
    const escaped = written.replace(/#/g, "%23");
    const text = json.sourcesContent?.[index];
    return {
      file: unescaped(URL.canParse(escaped, url) ? new URL(escaped, url).pathname : written),
      reference: hasScheme(source ?? "") ? source! : written,
      text: typeof text === "string" ? text : undefined,
      dependency:
        ignored.has(index) ||
        /(^|\/)node_modules\/|(^|\/)webpack\/(runtime|bootstrap|universal)/.test(written),
    };
  });
}
