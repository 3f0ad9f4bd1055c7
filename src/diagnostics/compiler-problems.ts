import { problem } from "./diagnostic.js";

export const parseError = problem("parse-error", {
  meaning: "A file is not JavaScript that logweave can read.",
  cause: (reason: string) => `${reason}. The file is left unwoven.`,
  remedy: "If it runs as it is, build it for an older target, or leave it out with --exclude.",
});

export const notJavaScript = problem("not-javascript", {
  meaning: "A `.js` file holds JSX, TypeScript, Flow types or decorators.",
  cause: (dialect: string) =>
    `This file holds ${dialect}, not built JavaScript. It is left unwoven.`,
  remedy: "Weave the build's output instead, or leave the file out with --exclude.",
});

export const tooDeep = problem("too-deep", {
  meaning: "Code is nested too deeply to be read.",
  cause: () => "The code is nested too deeply to be read. The file is left unwoven.",
  remedy: "Leave it out with --exclude.",
});

export const alreadyWoven = problem("already-woven", {
  meaning: "The input is itself a woven copy, or was bundled from one.",
  cause: () => "This file is already woven, and is left as it is.",
  remedy: "To weave it with other options, start from the original build.",
});

export const minifiedWithoutMap = problem("minified-without-map", {
  meaning: "A file looks minified and has no usable source map.",
  cause: () =>
    "This file is minified and has no source map, so secrets in its parameters cannot be masked by name.",
  remedy: "Build it with a map, or run it with LOGWEAVE_VALUES=off.",
});
