const PLAIN = /^[ -~]*$/;
const UNPRINTABLE = /[\p{Cc}\u2028\u2029]/gu;

/** Text from a program or a map as one line of bounded length. It is cut in the middle. */
export function printable(text: string, longest: number): string {
  if (text.length <= longest && PLAIN.test(text)) return text;
  const line = text.replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  if (line.length <= longest) return line;
  const kept = Math.floor((longest - 1) / 2);
  const head = line.slice(0, kept).replace(/[\uD800-\uDBFF]$/, "");
  return `${head}…${line.slice(-kept).replace(/^[\uDC00-\uDFFF]/, "")}`;
}
