import { InvalidMap } from "./invalid-map.js";
import { NONE, Segments } from "./segments.js";
import { COMMA, CONTINUES, DIGITS, LARGEST, SEMICOLON } from "./vlq.js";

const VALUES = new Int8Array(128).fill(NONE);
for (let value = 0; value < DIGITS.length; value++) VALUES[DIGITS.charCodeAt(value)] = value;

const FIELD_NAMES = ["column", "source index", "original line", "original column", "name index"];
const TYPICAL_SEGMENT_LENGTH = 5;

/** Reads `mappings`, and holds it to the format as it goes. */
export function decodeMappings(mappings: string, sourceCount: number, nameCount: number): Segments {
  const segments = new Segments(Math.ceil(mappings.length / TYPICAL_SEGMENT_LENGTH));
  const limits = Int32Array.of(LARGEST, sourceCount - 1, LARGEST, LARGEST, nameCount - 1);
  const fields = new Int32Array(FIELD_NAMES.length);
  let line = 0;
  let filled = 0;
  let sorted = true;
  let afterComma = false;

  for (let at = 0; at <= mappings.length;) {
    const code = at < mappings.length ? mappings.charCodeAt(at) : SEMICOLON;
    if (code === COMMA || code === SEMICOLON) {
      if (filled === 1) segments.add(line, fields[0]!, NONE, 0, 0, NONE);
      else if (filled >= 4) {
        const name = filled === 5 ? fields[4]! : NONE;
        segments.add(line, fields[0]!, fields[1]!, fields[2]!, fields[3]!, name);
      } else if (filled > 0 || afterComma || code === COMMA) {
        throw fault(line, `a segment with ${filled} fields, not 1, 4 or 5`);
      }
      filled = 0;
      afterComma = code === COMMA;
      if (!afterComma) {
        if (!sorted) segments.sortLine(line);
        sorted = true;
        fields[0] = 0;
        line++;
      }
      at++;
      continue;
    }

    let bits = 0;
    for (let shift = 0, digit = CONTINUES; digit & CONTINUES; shift += 5) {
      digit = VALUES[mappings.charCodeAt(at++)] ?? NONE;
      if (digit === NONE) throw fault(line, describeNonDigit(mappings[at - 1]));
      const part = digit & (CONTINUES - 1);
      if (shift >= 30 && part > (shift === 30 ? 3 : 0)) throw fault(line, "a number over 32 bits");
      bits |= part << shift;
    }
    if (filled === fields.length) throw fault(line, "a segment with more than 5 fields");
    const step = bits & 1 ? 0 - (bits >>> 1) : bits >>> 1;
    const value = fields[filled]! + step;
    if (value < 0 || value > limits[filled]!) {
      throw fault(line, `the ${FIELD_NAMES[filled]} ${value}, which is out of range`);
    }
    if (filled === 0 && step < 0) sorted = false;
    fields[filled++] = value;
  }
  return segments;
}

function describeNonDigit(character: string | undefined): string {
  if (character === undefined || ",;".includes(character)) return "a number that is cut short";
  return `the character ${JSON.stringify(character)}, which is not base64`;
}

function fault(line: number, found: string): InvalidMap {
  return new InvalidMap(`for line ${line + 1}, "mappings" has ${found}`);
}
