import type { Criterion } from "../../config/criteria.js";
import type { WeaveOptions } from "../../config/types.js";

export interface Glob extends Criterion {
  /** An `--exclude`, or an `--include` that starts with `!`. */
  excludes: boolean;
  test(path: string): boolean;
}

const normal = (path: string): string => path.replace(/^(\.{0,2}\/)+/, "");

/**
 * A glob may start at any folder, since maps put all sorts of roots before their sources; and one
 * that names a folder takes all that is in it.
 */
export async function compileGlobs({ include = [], exclude = [] }: WeaveOptions): Promise<Glob[]> {
  if (include.length + exclude.length === 0) return [];
  const { default: picomatch } = await import("picomatch");
  const compile = (kind: "include" | "exclude", text: string): Glob => {
    const negated = kind === "include" && /^!(?!\()/.test(text);
    const slashed = text.slice(negated ? 1 : 0).replace(/\\(?![[\]{}()!+@?])/g, "/");
    const glob = normal(slashed).replace(/\/$/, "") || "**";
    const matches = picomatch([`**/${glob}`, `**/${glob}/**`], { dot: true });
    // A folder such as `[id]` or `(shop)` can be written as it is.
    const test = (path: string): boolean =>
      `/${path}/`.includes(`/${glob}/`) || matches(normal(path.replaceAll("\\", "/")));
    return { kind, text, excludes: negated || kind === "exclude", test };
  };
  return [
    ...include.map((text) => compile("include", text)),
    ...exclude.map((text) => compile("exclude", text)),
  ];
}

/** Why code whose paths match just `hits` is left out, if it is. */
export function globVerdict(globs: Glob[], hits: Glob[]): string | undefined {
  const veto = hits.find(({ excludes }) => excludes);
  if (veto) return `matches --${veto.kind} ${veto.text}`;
  const isChosen = hits.length > 0 || globs.every(({ excludes }) => excludes);
  return isChosen ? undefined : "matches no --include";
}
