/** Every tool that is known, and the questions that all of them are asked. */
import type { FunctionNode } from "../parse/facts.js";
import { angular } from "./angular.js";
import { astro } from "./astro.js";
import { babel } from "./babel.js";
import { esbuild } from "./esbuild.js";
import { federation } from "./federation.js";
import type { Idiom, NameKind } from "./idiom.js";
import { metro } from "./metro.js";
import { commonJs } from "./modules.js";
import { nuxt } from "./nuxt.js";
import { polyfills } from "./polyfills.js";
import { react } from "./react.js";
import { regenerator } from "./regenerator.js";
import { rollup } from "./rollup.js";
import { svelte } from "./svelte.js";
import { sveltekit } from "./sveltekit.js";
import { swc } from "./swc.js";
import { terser } from "./terser.js";
import { tsc } from "./tsc.js";
import { turbopack } from "./turbopack.js";
import { vue } from "./vue.js";
import { webpack } from "./webpack.js";
import { workbox } from "./workbox.js";

const IDIOMS: readonly Idiom[] = [
  tsc,
  regenerator,
  babel,
  swc,
  esbuild,
  rollup,
  webpack,
  turbopack,
  metro,
  federation,
  nuxt,
  sveltekit,
  workbox,
  polyfills,
  terser,
  commonJs,
  react,
  vue,
  svelte,
  angular,
  astro,
];

/** Each tool's entry for this part of the interface. */
export const allOf = <Part extends keyof Idiom>(part: Part): NonNullable<Idiom[Part]>[] =>
  IDIOMS.flatMap((idiom) => (idiom[part] === undefined ? [] : [idiom[part]]));

/** Asks the tools in turn, until one has an answer. */
function firstAnswer<Args extends unknown[], Answer>(
  hooks: ((...args: Args) => Answer | undefined)[],
): (...args: Args) => Answer | undefined {
  return (...args) => {
    for (const hook of hooks) {
      const answer = hook(...args);
      if (answer !== undefined) return answer;
    }
    return undefined;
  };
}

export const namedExpression = firstAnswer(allOf("namedExpression"));
export const namespaceName = firstAnswer(allOf("namespaceName"));
export const privateMethod = firstAnswer(allOf("privateMethod"));
export const parameterIndex = firstAnswer(allOf("parameterIndex"));
export const externalId = firstAnswer(allOf("externalId"));
export const modulePath = firstAnswer(allOf("modulePath"));
export const rootRelativePath = firstAnswer(allOf("rootRelativePath"));

const matchesAny =
  (patterns: RegExp[]) =>
  (text: string): boolean =>
    patterns.some((pattern) => pattern.test(text));

export const isGeneratedSource = matchesAny(allOf("generatedSources"));
export const isLibrarySource = matchesAny(allOf("librarySources"));
export const isIntermediateSource = matchesAny(allOf("intermediateSources"));
export const holdsLibrary = matchesAny(allOf("libraryMarks"));

export const isGeneratedFile = (file: { path: string; code: string }): boolean =>
  allOf("isGeneratedFile").some((test) => test(file));

const HELPERS = new Set(allOf("helpers").flat());
const NAMES = new Map<string, RegExp[]>();
for (const [kind, pattern] of allOf("names").flatMap((names) => Object.entries(names))) {
  NAMES.set(kind, [...(NAMES.get(kind) ?? []), pattern]);
}
const SOURCE_PREFIXES = allOf("sourcePrefix");
const MINIFIED_HELPER = new RegExp(
  allOf("minifiedHelpers")
    .flat()
    .join("|")
    .replaceAll("~", String.raw`[\w$]{1,3}`),
);

/** Whether some tool makes up this name for a thing of this kind. */
export const isMadeUp = (kind: NameKind, name: string): boolean =>
  NAMES.get(kind)?.some((pattern) => pattern.test(name)) ?? false;

export function isHelperName(name: string): boolean {
  const stem = name.startsWith("_") ? name.replace(/\$?\d+$/, "") : name;
  return HELPERS.has(stem) || isMadeUp("helper", name);
}

/** The pattern for what a tool has put before the path in this source's URL. */
export const sourcePrefixOf = (url: string): RegExp | undefined =>
  SOURCE_PREFIXES.find((prefix) => prefix.test(url));

const LONGEST_HELPER = 2000;
const SEARCHED = 240;
const NESTED_FUNCTION = /\bfunction[ (*]|=>/;

/** Whether a minified function is one of the common helpers. */
export function hasHelperShape({ body }: FunctionNode, code: string): boolean {
  if (body.end - body.start > LONGEST_HELPER) return false;
  const text = code.slice(body.start, Math.min(body.end, body.start + SEARCHED));
  const mark = MINIFIED_HELPER.exec(text);
  // A mark further in belongs to a helper that this function only holds, as a bundle's wrapper does.
  return mark !== null && !NESTED_FUNCTION.test(text.slice(0, mark.index));
}
