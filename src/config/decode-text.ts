import { isUtf8 } from "node:buffer";
import { configEncoding } from "../diagnostics/config-problems.js";
import { LogweaveError } from "../diagnostics/logweave-error.js";

/** JSON starts with ASCII, so without a byte-order mark a zero byte still gives UTF-16 away. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}

/** A JSON file's text, with no byte-order mark. A code page is refused, never guessed. */
export function decodeText(bytes: Buffer, file: string): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  const isUtf32 = encoding !== "utf-8" && text.slice(0, 2).includes("\0");
  if (!isUtf32 && (encoding !== "utf-8" || isUtf8(bytes))) return text;
  const line = text.slice(0, Math.max(0, text.indexOf("\ufffd"))).split(/\r\n?|\n/).length;
  throw new LogweaveError(configEncoding({ file, line }), 2);
}
