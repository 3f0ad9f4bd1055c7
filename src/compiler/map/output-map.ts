import type { Job } from "../job.js";
import type { InputMap } from "./input-map.js";
import { rebaser, relativeUrl, unescaped } from "./urls.js";

/** The copy's map as pieces of JSON: the input's tables or the input itself, and `mappings`. */
export function outputMap(job: Job, map: InputMap | undefined, mappings: Buffer[]): Buffer[] {
  const file = unescaped(job.outUrl.slice(job.outUrl.lastIndexOf("/") + 1));
  const tables = map ? carriedTables(job, map) : inputAsSource(job);
  const head = Buffer.from(JSON.stringify({ version: 3, file, ...tables })).subarray(0, -1);
  return [head, Buffer.from(',"mappings":"'), ...mappings, Buffer.from('"}')];
}

function inputAsSource(job: Job): object {
  return {
    sources: [relativeUrl(job.outMapUrl, job.url)],
    sourcesContent: [job.code.replace(/^\uFEFF/, "")],
    names: [],
  };
}

function carriedTables(job: Job, { url, inline, sources, names, debugId }: InputMap): object {
  const rebase = rebaser(url, inline ? job.outUrl : job.outMapUrl);
  const contents = sources.map(({ content }) => content);
  const ignoreList = sources.flatMap(({ ignored }, index) => (ignored ? [index] : []));
  return {
    sources: sources.map((source) => source.url && rebase(source.url)),
    ...(contents.some((content) => content !== null) && { sourcesContent: contents }),
    names,
    // Older debuggers know the list only by its first name.
    ...(ignoreList.length > 0 && { ignoreList, x_google_ignoreList: ignoreList }),
    debugId,
  };
}
