import { codeAt, endsWith, lastIndexOf, slice } from "./intrinsics.js";

/** V8 copies a shorter slice by itself. */
const MIN_SHARED_LENGTH = 13;

const MARK_START = "… (";
const MARK_END = " more)";

/** What ends a truncated string, in place of so many characters. */
export const truncationMark = (count: number): string => MARK_START + count + MARK_END;

/** Where the mark of a truncated string starts, or -1. */
export const truncationAt = (text: string): number =>
  endsWith(text, MARK_END) ? lastIndexOf(text, MARK_START) : -1;

/** What is left of a string that may be truncated, and the length that it had. */
export function untruncated(text: string): { head: string; length: number } {
  const at = truncationAt(text);
  const count = at < 0 ? 0 : +slice(text, at + MARK_START.length, -MARK_END.length);
  return count > 0
    ? { head: slice(text, 0, at), length: at + count }
    : { head: text, length: text.length };
}

/** `at`, or the place before it if a cut there would part a surrogate pair. */
export const cutPoint = (text: string, at: number): number =>
  codeAt(text, at - 1) >> 10 === 0x36 && codeAt(text, at) >> 10 === 0x37 ? at - 1 : at;

/**
 * The same text in memory of its own. A slice keeps the whole string that it came from alive, and
 * V8 is slow to compare one. Reading a character of a sum makes the engine copy both its parts.
 */
export function detached(text: string): string {
  if (text.length < MIN_SHARED_LENGTH) return text;
  const sum = slice(text, 0, 1) + slice(text, 1);
  return codeAt(sum, 0) === codeAt(text, 0) ? sum : text;
}
