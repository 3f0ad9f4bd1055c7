/** What the rest of the runtime asks: is this name a secret's, and what is left of this text? */
import { dictionary, each, slice } from "../../trace/intrinsics.js";
import { MASKED } from "../../trace/records.js";
import { cutPoint, detached, truncationAt, truncationMark } from "../../trace/strings.js";
import { span, type Span } from "./characters.js";
import { createKnownSecrets, MIN_LENGTH } from "./known-secrets.js";
import { isLabel, MAX_READ } from "./looks.js";
import {
  isListed,
  MAX_NAME_LENGTH,
  normalizeAll,
  Secrecy,
  usualSecrecy,
  type Names,
} from "./names.js";
import { findKnown, findSecrets } from "./scan.js";
import { createTypedSecrets } from "./typed-secrets.js";

export { isListed, normalize, normalizeAll } from "./names.js";

/** A secret that begins before a text's cut is followed for so many characters after it. */
const LOOKAHEAD = 4096;
/** No number up to this one is taken for a secret by its digits alone. */
export const MAX_PLAIN_NUMBER = 99_999;
const MAX_CACHED_NAMES = 5000;

export interface Secrets {
  /** Grows whenever a new secret is learned. */
  count: number;
  /** Grows whenever a secret is found, even one that is known. */
  sightings: number;
  /** Grows whenever `scrub` may give something else for the same text. */
  changes: number;
  /** No smaller number is a secret by its digits. */
  leastNumber: number;
  /** `maskDefaults` is on. */
  withDefaults: boolean;
  configure(names: readonly string[], withDefaults: boolean): void;
  secrecyOf(name: string, names?: Names): Secrecy;
  /** Whether a value under this name is more likely a secret than not. */
  isSecretName(name: string): boolean;
  learn(secret: string): void;
  /** Learns what a password field holds now, however short. */
  learnTyped(text: string): void;
  /** `text`, cut after about `limit` characters, with known secrets masked and those that it gives away. */
  scrub(text: string, limit: number, names?: Names): string;
  /** Only learns the secrets that `scrub` would. */
  search(text: string, limit: number, names?: Names): void;
  /** Masks the secrets that have become known in what `scrub` gave earlier. */
  rescrub(text: string): string;
}

/** `text` up to `stop`, or to the end of a secret there, with both lists of spans masked. */
function masked(text: string, stop: number, size: number, a: Span[] = [], b: Span[] = []): string {
  let clean = "";
  let from = 0;
  for (let inA = 0, inB = 0; inA < a.length || inB < b.length;) {
    const isFromA = inB === b.length || (inA < a.length && a[inA]!.start < b[inB]!.start);
    const { start, end } = isFromA ? a[inA++]! : b[inB++]!;
    if (start >= stop && start >= from) break;
    if (start >= from) clean += slice(text, from, start) + MASKED;
    if (end > from) from = end;
  }
  const to = from >= stop ? from : cutPoint(text, stop);
  clean += slice(text, from, to);
  // A piece of a string keeps all of it alive.
  return detached(to < size ? clean + truncationMark(size - to) : clean);
}

const headOf = (text: string, limit: number): string =>
  text.length > limit + LOOKAHEAD ? slice(text, 0, limit + LOOKAHEAD) : text;

export function createSecrets(): Secrets {
  const known = createKnownSecrets();
  const typed = createTypedSecrets();
  let extraNames: Names;
  let nameCache = dictionary<Record<string, Secrecy | undefined>>();
  let cachedCount = 0;
  /** The further names of the text that is being scrubbed. */
  let ruleNames: Names;

  function classify(name: string): Secrecy {
    if (++cachedCount % MAX_CACHED_NAMES === 0) nameCache = dictionary();
    const usual = secrets.withDefaults ? usualSecrecy(name) : Secrecy.none;
    return (nameCache[detached(name)] = isListed(extraNames, name) ? Secrecy.listed : usual);
  }

  function secrecyOf(name: string, names?: Names): Secrecy {
    if (name.length >= MAX_NAME_LENGTH) return Secrecy.none;
    return names && isListed(names, name) ? Secrecy.listed : (nameCache[name] ?? classify(name));
  }

  const secrecyInText = (name: string): Secrecy => secrecyOf(name, ruleNames);

  function knownIn(text: string, stop: number): Span[] | undefined {
    if (!known.count) return undefined;
    if (text.length >= MIN_LENGTH) return findKnown(text, stop, known);
    return known.isShortSecret(text) ? [span(0, text.length)!] : undefined;
  }

  function findAndLearn(text: string, stop: number, names: Names): Span[] | undefined {
    ruleNames = names;
    const found = findSecrets(text, stop, secrecyInText, secrets.withDefaults);
    if (found)
      each(
        found,
        ({ start, end, isDistinct }) => isDistinct && secrets.learn(slice(text, start, end)),
      );
    return found;
  }

  function noteLearned(count: number, leastNumber: number): void {
    secrets.count += count;
    secrets.changes++;
    if (leastNumber < secrets.leastNumber) secrets.leastNumber = leastNumber;
  }

  const secrets: Secrets = {
    count: 0,
    sightings: 0,
    changes: 0,
    leastNumber: 1 / 0,
    withDefaults: false,
    configure(names, withDefaults) {
      extraNames = normalizeAll(names);
      secrets.withDefaults = withDefaults;
      nameCache = dictionary();
      secrets.changes++;
    },
    secrecyOf,
    isSecretName: (name) => secrecyOf(name) >= Secrecy.likely,
    learn(secret) {
      if (secret.length > MAX_READ || isLabel(secret)) return;
      secrets.sightings++;
      const before = known.count;
      known.learn(secret);
      if (known.count > before) noteLearned(known.count - before, known.leastNumber);
    },
    learnTyped(text) {
      if (text.length > MAX_READ || !typed.add(text)) return;
      if (text.length >= MIN_LENGTH) secrets.learn(text);
      noteLearned(1, 0);
    },
    scrub(whole, limit, names) {
      if (typed.has(whole)) return MASKED;
      if (whole.length < 4 && whole.length <= limit) return whole;
      const text = headOf(whole, limit);
      const stop = text.length < limit ? text.length : limit;
      // First, since a secret that is named late in the text may stand earlier in it too.
      const found = findAndLearn(text, stop, names);
      const repeated = knownIn(text, stop);
      return found || repeated || stop < whole.length
        ? masked(text, stop, whole.length, found, repeated)
        : whole;
    },
    search(whole, limit, names) {
      findAndLearn(headOf(whole, limit), whole.length < limit ? whole.length : limit, names);
    },
    rescrub(shown) {
      if (typed.has(shown)) return MASKED;
      const cut = truncationAt(shown);
      let text = cut < 0 ? shown : slice(shown, 0, cut);
      for (let at = 0; known.count && at + MIN_LENGTH <= cut; at++) {
        if (!known.beginsWith(text, at)) continue;
        text = slice(text, 0, at) + MASKED;
        break;
      }
      const repeated = knownIn(text, text.length);
      if (repeated) text = masked(text, text.length, text.length, repeated);
      return cut < 0 ? text : text + slice(shown, cut);
    },
  };
  return secrets;
}
