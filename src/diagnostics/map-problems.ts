import { problem } from "./diagnostic.js";

export const mapMissing = problem("map-missing", {
  meaning: "A file names a source map that cannot be read. It is woven with its built names.",
  cause: (url: string, failure: string) => `Cannot read the source map ${url}: ${failure}.`,
  remedy: "Put the map there to get original names and places; until then traces show built ones.",
});

export const mapInvalid = problem("map-invalid", {
  meaning: "A file's source map breaks the format (ECMA-426). It is woven with its built names.",
  cause: (url: string, fault: string) => `The source map ${url} is not valid: ${fault}.`,
  remedy: "Build it again to get original names and places; until then traces show built ones.",
});

export const mapMismatch = problem("map-mismatch", {
  meaning:
    "A file's source map is valid, but its places do not fit the code. The copy's map says what it said, and traces show built names.",
  cause: (url: string) =>
    `The source map ${url} does not fit this code, so its names are not used.`,
  remedy: "Build both again, and let no later step change the code without changing the map.",
});

export const sourceChanged = problem("source-changed", {
  meaning:
    "A map does not hold a source's text, and the file on disk, which has `@logweave` comments, no longer fits the map.",
  cause: (url: string) =>
    `The source ${JSON.stringify(url)} has changed since this file was built, so its @logweave comments are not read.`,
  remedy: "Build again, or include the sources in the map.",
});
