const OWN_TEXT = "depends on a function's own text";

/** Cases that are expected to differ. They are still run, and listed only where they do. */
const EXCLUSIONS = [
  [/^built-ins\/Function\/prototype\/toString\//, `${OWN_TEXT}, which it compares with its source`],
  [/computed-property-name-from-(async-)?(arrow-)?function-expression/, `${OWN_TEXT}, which it uses as a key`],
  [/addition\/S11\.6\.1_A3\.2_T1\.2/, `${OWN_TEXT}, which it compares with another's`],
];

export const exclusionOf = (path) => EXCLUSIONS.find(([pattern]) => pattern.test(path))?.[1];
