import { isAscii, isUtf8 } from "node:buffer";
import { decompress } from "./compression.js";

export interface DecodedText {
  /** A byte-order mark stays, as U+FEFF. */
  text: string;
  /** Gives back the very bytes of each part of the text that was not edited. */
  encode(text: string): Buffer;
  /** `encode` may be given the text piece by piece. */
  isPlainUtf8?: true;
  /** The file is compressed, and `encode` compresses again. */
  isCompressed?: true;
}

export interface Unreadable {
  /** What the file is instead of text. */
  unreadable: string;
  isCompressed?: true;
}

const UTF8_MARK = Buffer.from("\uFEFF");

/** Reads a file's bytes in a way that can be undone, or says what they are instead. */
export function decodeText(bytes: Buffer): DecodedText | Unreadable {
  const inner = decompress(bytes);
  if (inner === undefined) return decodePlain(bytes);
  if ("unreadable" in inner) return { ...inner, isCompressed: true };
  const decoded = decodePlain(inner.bytes);
  if ("unreadable" in decoded) return decoded;
  const encode = (text: string): Buffer => inner.compress(decoded.encode(text));
  return { text: decoded.text, encode, isCompressed: true };
}

function decodePlain(bytes: Buffer): DecodedText | Unreadable {
  const start = bytes.toString("hex", 0, 4);
  if (start === "fffe0000" || start === "0000feff") return { unreadable: "UTF-32" };
  if (start.startsWith("fffe") || start.startsWith("feff")) return decodeUtf16(bytes);
  if (/^(00(?!00)..){2}$|^((?!00)..00){2}$/.test(start)) {
    return { unreadable: "UTF-16 with no byte-order mark" };
  }

  const encode = (text: string): Buffer => Buffer.from(text);
  if (isAscii(bytes)) return { text: bytes.toString("latin1"), encode, isPlainUtf8: true };
  if (isUtf8(bytes)) return { text: bytes.toString(), encode, isPlainUtf8: true };
  return bytes.includes(0) ? { unreadable: "binary" } : decodeLegacy(bytes);
}

function decodeUtf16(bytes: Buffer): DecodedText | Unreadable {
  if (bytes.length % 2 === 1) return { unreadable: "UTF-16 that ends in half a character" };
  const reorder = (units: Buffer): Buffer => (bytes[0] === 0xfe ? units.swap16() : units);
  return {
    text: reorder(Buffer.from(bytes)).toString("utf16le"),
    encode: (text) => reorder(Buffer.from(text, "utf16le")),
  };
}

/** One character a byte keeps any code page intact, with no need to guess which it is. */
function decodeLegacy(bytes: Buffer): DecodedText {
  const mark = UTF8_MARK.equals(bytes.subarray(0, 3)) ? UTF8_MARK : Buffer.alloc(0);
  const prefix = mark.toString();
  return {
    text: prefix + bytes.toString("latin1", mark.length),
    encode(text) {
      // Only an inserted name can be this wide, and in a script an escape means the same.
      const narrow = text.slice(prefix.length).replace(/[\u0100-\uffff]/g, escapeUnit);
      return Buffer.concat([mark, Buffer.from(narrow, "latin1")]);
    },
  };
}

const escapeUnit = (unit: string): string =>
  `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
