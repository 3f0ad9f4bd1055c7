import { Lines } from "../parse/lines.js";
import { BuiltText } from "./built-text.js";
import { NONE, type Segments } from "./segments.js";

const SAMPLES = 400;
const FEWEST_TO_TELL = 30;
const MOST_ASTRAY = 0.2;
const INSIDE_WORD = /^[\w$]{2}$/;

/**
 * Whether the map was made for this very text. One from another build, or from before a banner was
 * added, puts many of its names in the middle of words or past the ends of lines.
 */
export function fitsCode(segments: Segments, code: string): boolean {
  const stride = Math.ceil(segments.count / SAMPLES);
  let text: BuiltText | undefined;
  let sampled = 0;
  let astray = 0;
  let line = 0;
  for (let segment = 1; segment < segments.count; segment += stride) {
    const name = segments.name(segment);
    // Some maps have a segment, with the name, for each character of an identifier.
    if (name === NONE || name === segments.name(segment - 1)) continue;
    while (segments.firstOn(line + 1) <= segment) line++;
    text ??= new BuiltText(code, new Lines(code));
    const at = line < text.lineCount ? text.startOf(line) + segments.column(segment) : Infinity;
    sampled++;
    if (at >= text.endOf(line) || INSIDE_WORD.test(code.slice(at - 1, at + 1))) astray++;
  }
  return sampled < FEWEST_TO_TELL || astray <= sampled * MOST_ASTRAY;
}
