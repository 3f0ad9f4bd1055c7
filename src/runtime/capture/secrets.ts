import { MASKED } from "../../trace/records.js";
import { append, codeAt, contains, dictionary, each, endsWith, includes } from "../intrinsics.js";
import { attempt, native } from "../intrinsics.js";
import { lastIndexOf, lowerCase, slice, some, split, startsWith } from "../intrinsics.js";

const MIN_LENGTH = 6;
const MAX_LENGTH = 4096;
/** Two generations are kept, so memory is bounded and a secret that is still in use stays. */
const GENERATION = 1000;
const BUCKETS = 8192;

const USUAL_PARTS = split(
  "password,passwd,passphrase,authorization,cookie,credential,apikey,privatekey,secretkey,accesskey",
  ",",
);
const USUAL_ENDINGS = split("secret,secrets,token,pwd,jwt,sessionid", ",");

/** `X-Api-Key`, `api_key` and `apiKey` are one name. */
function normalize(name: string): string {
  let plain = "";
  for (let at = 0; at < name.length; at++) if (!contains("-_#. ", name[at]!)) plain += name[at];
  return lowerCase(plain);
}

export function normalizeAll(names: readonly string[] | undefined): string[] | undefined {
  const all: string[] = [];
  each(names, (name) => append(all, normalize(name)));
  return names && all;
}

/** `names` are those that `normalizeAll` gave. */
export const isListed = (names: readonly string[] | undefined, name: string): boolean =>
  !!names && includes(names, normalize(name));

export interface Secrets {
  /** Grows whenever a new secret is learned. */
  count: number;
  configure(names: readonly string[], usual: boolean): void;
  isSecretName(name: string): boolean;
  learn(secret: string): void;
  /** `text` with known secrets masked, and cut once it is `limit` characters long. */
  scrub(text: string, limit: number): string;
}

type Buckets = Record<number, string[] | undefined>;

const bucketOf = (text: string, at: number): number =>
  (codeAt(text, at) * 31 + codeAt(text, at + 2) * 961 + codeAt(text, at + 5)) & (BUCKETS - 1);

export function createSecrets(): Secrets {
  let extraNames: readonly string[] | undefined;
  let useUsual: boolean;
  let verdicts: Record<string, boolean | undefined>;
  let verdictCount = 0;
  let young = dictionary<Buckets>();
  let old = young;
  /** Which buckets were ever used: much quicker to ask than the buckets themselves. */
  const used = attempt(() => new (native("Uint8Array")!)(BUCKETS) as Uint8Array);

  function judge(name: string): boolean {
    if (++verdictCount % 5000 === 0) verdicts = dictionary();
    const plain = normalize(name);
    const isUsual =
      some(USUAL_PARTS, (part) => contains(plain, part)) ||
      some(USUAL_ENDINGS, (ending) => endsWith(plain, ending));
    return (verdicts[name] = (useUsual && isUsual) || isListed(extraNames, name));
  }

  function longestAt(text: string, at: number, bucket: string[] | undefined, found = ""): string {
    for (let index = 0; bucket && index < bucket.length; index++) {
      const secret = bucket[index]!;
      const end = secret.length - 1;
      // Tokens often begin alike, so their last character tells sooner.
      if (end < found.length || at + end >= text.length || text[at + end] !== secret[end]) continue;
      if (startsWith(text, secret, at)) found = secret;
    }
    return found;
  }

  function remember(secret: string): void {
    if (secret.length < MIN_LENGTH) return;
    const bucket = (young[bucketOf(secret, 0)] ??= []);
    if (includes(bucket, secret)) return;
    append(bucket, secret);
    if (used) used[bucketOf(secret, 0)] = 1;
    if (++secrets.count % GENERATION === 0) {
      old = young;
      young = dictionary();
    }
  }

  const secrets: Secrets = {
    count: 0,
    configure(names, usual) {
      extraNames = normalizeAll(names);
      useUsual = usual;
      verdicts = dictionary();
    },
    isSecretName: (name) => name.length < 100 && (verdicts[name] ?? judge(name)),
    learn(secret) {
      remember(slice(secret, 0, MAX_LENGTH));
      // The token of "Bearer <token>" also travels alone.
      const space = lastIndexOf(secret, " ");
      if (space > 0 && space < 8) remember(slice(secret, space + 1, MAX_LENGTH));
    },
    scrub(text, limit) {
      if (text.length <= limit && (!secrets.count || text.length < MIN_LENGTH)) return text;
      let clean = "";
      let from = 0;
      const last = secrets.count ? text.length - MIN_LENGTH : -1;
      for (let at = 0; at <= last && clean.length + at - from < limit; at++) {
        const key = bucketOf(text, at);
        if (used && !used[key]) continue;
        const secret = longestAt(text, at, old[key], longestAt(text, at, young[key]));
        if (!secret) continue;
        remember(secret);
        // Secrets may overlap, so the search goes on inside this one.
        if (at >= from) clean += slice(text, from, at) + MASKED;
        const end = secret.length < MAX_LENGTH ? at + secret.length : text.length;
        if (end > from) from = end;
        if (from === text.length) break;
      }
      const to = from + (limit > clean.length ? limit - clean.length : 0);
      if (to >= text.length) return clean + slice(text, from);
      return clean + slice(text, from, to) + "… (" + (text.length - to) + " more)";
    },
  };
  return secrets;
}
