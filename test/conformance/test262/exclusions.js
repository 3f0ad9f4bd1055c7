const OWN_TEXT = "depends on a function's own text";

/** Cases that are expected to differ. They are still run, and listed only where they do. */
const EXCLUSIONS = [[/^built-ins\/Function\/prototype\/toString\//, OWN_TEXT]];

export const exclusionOf = (path) => EXCLUSIONS.find(([pattern]) => pattern.test(path))?.[1];
