/** Tells which values are secret, by their names, their neighbours and their own look. */
import { hasOwn, includes, isArray, lowerCase, some } from "../../trace/intrinsics.js";
import { isAt, isInName, skip, wordSet } from "../secrets/characters.js";
import { argumentSecrecy, MAX_COMMAND } from "../secrets/command-lines.js";
import { SCHEMES } from "../secrets/derivations.js";
import { toHex } from "../secrets/encodings.js";
import { isSecretText } from "../secrets/looks.js";
import { isTokenName, MAX_NAME_LENGTH, Secrecy, type Names } from "../secrets/names.js";
import { HOLDING_FIELDS, NAMING_FIELDS } from "../secrets/neighbours.js";
import type { Secrets } from "../secrets/secrets.js";
import { ownValue, type Classes } from "./classes.js";
import { bytesAsText, createRedactor, MAX_SEARCHED } from "./redact.js";

/** A smaller number is a kind of token, a pass of a loop or a pin of a board. */
const MIN_SECRET_NUMBER = 1000;
const POSITIONS = ["start", "pos", "loc", "range", "line", "offset", "startOffset", "position"];
const PRIVATE_JWK_FIELDS = wordSet("d p q dp dq qi k");
/** The values of `fetch`'s `credentials`. */
const SETTINGS = wordSet("include omit same-origin");

/** `mask` holds a rule's further names. */
export interface Masking {
  /** Remembers the text in `value` as secret, and gives the mask. */
  redact(value: unknown): string;
  /** Whether `value` is a secret under a name of this secrecy. */
  isSecret(secrecy: Secrecy, name: string, value: unknown): boolean;
  hides(name: string, value: unknown, mask: Names): boolean;
  /** Also for the `value` of `{ name: "Authorization", value }`. */
  hidesField(owner: object, key: string, value: unknown, mask: Names): boolean;
  /** False if `hidesField` is, whatever the value, unless a rule lists the key. */
  mayHideField(key: string): boolean;
  /** For text after a secret's name or flag, in a list of pairs or on a command line. */
  hidesItem(list: object, index: number, mask: Names): boolean;
  /** The same among a call's arguments, as in `set("Cookie", text)`. */
  hidesArgument(list: object, index: number, mask: Names): boolean;
  hidesBytes(bytes: object, size: number): boolean;
}

const isShortText = (value: unknown): value is string =>
  typeof value === "string" && value.length < MAX_NAME_LENGTH;

/** A sentence or a path may hold a secret's name too. */
const isName = (text: string): boolean =>
  skip(text, 0, (code) => isInName(code) || code === 0x2e) === text.length;

const hasPosition = (owner: object): boolean => some(POSITIONS, (key) => hasOwn(owner, key));

/** `unwrap` gives what a state library's ref or proxy holds. */
export function createMasking(
  secrets: Secrets,
  classes: Classes,
  unwrap: (value: unknown) => unknown,
): Masking {
  const { isProxy, namesOf, keysOf } = classes;

  /** A parser's token has a place in its text, or a kind. An issuer's holds something generated. */
  function isIssuedToken(token: object): boolean {
    const kind = ownValue(token, "type") ?? ownValue(token, "kind");
    if (hasPosition(token) || (kind && hasOwn(token, "raw"))) return false;
    if (isShortText(kind) && SCHEMES[lowerCase(kind)]) return true;
    const list = keysOf(token);
    for (let at = 0; at < list.length && at < MAX_SEARCHED; at++) {
      const value = ownValue(token, list[at]!);
      const secrecy = !kind && HOLDING_FIELDS[list[at]!] ? Secrecy.likely : Secrecy.possible;
      if (typeof value === "string" && isSecretText(secrecy, value)) return true;
    }
    return false;
  }

  function isSecretObject(secrecy: Secrecy, name: string, value: object): boolean {
    if (secrecy === Secrecy.certain) return true;
    if (isProxy(value)) return secrecy === Secrecy.likely && isTokenName(name);
    if (isArray(value)) {
      const first = ownValue(value, 0);
      return typeof first === "string" && isSecretText(secrecy, first);
    }
    if (secrecy < Secrecy.likely) return false;
    return includes(namesOf(value), "TypedArray") || (isTokenName(name) && isIssuedToken(value));
  }

  function isSecret(secrecy: Secrecy, name: string, given: unknown): boolean {
    if (!secrecy || secrecy === Secrecy.listed) return !!secrecy;
    const value = unwrap(given);
    switch (typeof value) {
      case "string":
        return isSecretText(secrecy, value) && !(isShortText(value) && SETTINGS[value]);
      case "number":
      case "bigint":
        return (
          secrecy > Secrecy.likely || (secrecy === Secrecy.likely && value >= MIN_SECRET_NUMBER)
        );
      case "object":
        return !!value && isSecretObject(secrecy, name, value);
    }
    return false;
  }

  const hides: Masking["hides"] = (name, value, mask) =>
    isSecret(secrets.secrecyOf(name, mask), name, value);

  function isNamedByNeighbour(owner: object, value: unknown, mask: Names): boolean {
    return some(NAMING_FIELDS, (field) => {
      const name = ownValue(owner, field);
      return isShortText(name) && hides(name, value, mask) && isName(name) && !hasPosition(owner);
    });
  }

  function commandBefore(list: object, index: number): string {
    let command = "";
    while (index-- > 0 && command.length < MAX_COMMAND) {
      const word = ownValue(list, index);
      command = (isShortText(word) ? word : "") + " " + command;
    }
    return command;
  }

  /** The item before counts as a name with no more secrecy than `most`, unless the user listed it. */
  function follows(list: object, index: number, mask: Names, most: Secrecy): boolean {
    const name = index > 0 && ownValue(list, index - 1);
    if (!isShortText(name)) return false;
    const isFlag = isAt(name, 0, "-");
    let secrecy = secrets.secrecyOf(name, mask);
    const value = (secrecy || isFlag) && ownValue(list, index);
    if (typeof value !== "string" || !isName(name)) return false;
    if (secrecy === Secrecy.listed) return most >= Secrecy.likely || isFlag;
    if (isFlag) {
      if (!secrets.withDefaults || !isShortText(value)) return secrecy >= Secrecy.likely;
      secrecy = argumentSecrecy(name, value, commandBefore(list, index - 1), secrets.secrecyOf);
    } else if (secrecy > most) secrecy = most;
    return isSecretText(secrecy, value);
  }

  return {
    redact: createRedactor(secrets, classes),
    isSecret,
    hides,
    hidesField(owner, key, value, mask) {
      const secrecy = secrets.secrecyOf(key, mask);
      if (secrecy) {
        const isParsed = secrecy === Secrecy.likely && key === "token" && hasPosition(owner);
        return isSecret(isParsed ? Secrecy.possible : secrecy, key, value);
      }
      if (typeof value !== "string" && typeof value !== "number") return false;
      if (HOLDING_FIELDS[key]) return isNamedByNeighbour(owner, value, mask);
      return (
        key.length <= 2 && secrets.withDefaults && !!PRIVATE_JWK_FIELDS[key] && hasOwn(owner, "kty")
      );
    },
    mayHideField: (key) => !!secrets.secrecyOf(key) || key.length <= 2 || !!HOLDING_FIELDS[key],
    hidesItem(list, index, mask) {
      // An even number of items may be names and values in turn, as a pair or raw headers are.
      const isPaired = index % 2 && !((list as unknown[]).length % 2);
      return follows(list, index, mask, isPaired ? Secrecy.likely : Secrecy.possible);
    },
    hidesArgument: (list, index, mask) => follows(list, index, mask, Secrecy.likely),
    hidesBytes(bytes, size) {
      const { text, key } = bytesAsText(bytes, size);
      if (secrets.scrub(text, text.length) !== text) return true;
      const hex = secrets.count && toHex(key);
      return !!hex && secrets.rescrub(hex) !== hex;
    },
  };
}
