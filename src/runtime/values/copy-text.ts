import { codeAt, toText } from "../../trace/intrinsics.js";
import { MASKED } from "../../trace/records.js";
import { detached, truncationMark } from "../../trace/strings.js";
import { LONG_TEXT } from "../allowance.js";
import type { Names } from "../secrets/names.js";
import type { Secrets } from "../secrets/secrets.js";
import { textTable } from "../text-table.js";
import type { Classes } from "./classes.js";
import { watchTypedPasswords } from "./typed-passwords.js";

/** Writing a bigint's digits takes more than linear time. */
const LONG_NUMBER = 1e300;
/** Texts up to this length are remembered, up to so many characters of them. Of longer ones, the last is. */
const MAX_REMEMBERED = 1000;
const MAX_CHARACTERS = 2_000_000;
/** What remembering a text costs besides its characters. */
const OVERHEAD = 40;
/** A shorter text is a secret only if it was typed into a password field. */
const MIN_SECRET = 4;

/** What became of a text when it was last scrubbed. */
interface Scrubbed {
  clean: string;
  limit: number;
  /** `Secrets.changes` at the time. */
  changes: number;
  /** `Secrets.changes` when it was last searched, and how far. */
  searchedAt: number;
  searched: number;
  isShown: boolean;
}

export interface TextCopier {
  /** Counts the texts that were shown for the first time, as far as is remembered. */
  newTexts: number;
  /** The texts are only searched for secrets, and not shown. */
  isSearching: boolean;
  /** Comes before each value is taken. */
  refresh(): void;
  canRead(text: string): boolean;
  /** A primitive as masked, bounded text, which keeps none of the program's memory alive. */
  copy(value: unknown, limit: number, mask: Names): string;
  /** The same for a field's name, which is never a keystroke. */
  copyKey(key: string, limit: number): string;
  /** Learns the secrets that `copy` would find. */
  search(text: string, limit: number, mask: Names): void;
  /** Lets go of the last long text. */
  forget(): void;
}

const unscrubbed = (): Scrubbed => ({
  clean: "",
  limit: 0,
  changes: 0,
  searchedAt: 0,
  searched: 0,
  isShown: false,
});

export function createTextCopier(secrets: Secrets, { afford }: Classes): TextCopier {
  const passwords = watchTypedPasswords(secrets);
  let remembered = textTable<Scrubbed>();
  let characters = 0;
  let longText = "";
  let longScrubbed = unscrubbed();

  const canRead = (text: string): boolean =>
    text.length <= LONG_TEXT || text === longText || afford(() => codeAt(text, 0)) !== undefined;

  function textOf(value: unknown): string {
    const isLong = typeof value === "bigint" && (value > LONG_NUMBER || value < -LONG_NUMBER);
    return isLong ? (afford(() => toText(value)) ?? "…") : toText(value);
  }

  function remember(text: string): Scrubbed {
    const scrubbed = unscrubbed();
    if (text.length > MAX_REMEMBERED) {
      longText = text;
      return (longScrubbed = scrubbed);
    }
    if ((characters += text.length + OVERHEAD) > MAX_CHARACTERS) {
      remembered = textTable();
      characters = 0;
    }
    remembered.set(detached(text), scrubbed);
    return scrubbed;
  }

  function recall(text: string): Scrubbed | undefined {
    if (text.length <= MAX_REMEMBERED) return remembered.get(text);
    return text === longText ? longScrubbed : undefined;
  }

  function search(text: string, limit: number, mask: Names): void {
    if (text.length < MIN_SECRET) return;
    const scrubbed = recall(text) ?? remember(text);
    if (!mask && scrubbed.searched >= limit && scrubbed.searchedAt === secrets.changes) return;
    secrets.search(text, limit, mask);
    scrubbed.searched = limit;
    scrubbed.searchedAt = secrets.changes;
  }

  function scrub(text: string, limit: number, mask: Names): string {
    if (copier.isSearching) {
      search(text, limit, mask);
      return "";
    }
    if (text.length < MIN_SECRET) return secrets.scrub(text, limit);
    const scrubbed = recall(text) ?? remember(text);
    if (!scrubbed.isShown) copier.newTexts++;
    scrubbed.isShown = true;
    if (mask) return detached(secrets.scrub(text, limit, mask));
    if (scrubbed.limit !== limit || scrubbed.changes !== secrets.changes) {
      scrubbed.clean = detached(secrets.scrub(text, limit));
      scrubbed.limit = limit;
      scrubbed.changes = secrets.changes;
    }
    return scrubbed.clean;
  }

  const copier: TextCopier = {
    newTexts: 0,
    isSearching: false,
    refresh: () => passwords?.refresh(),
    canRead,
    copy(value, limit, mask) {
      const text = typeof value === "string" ? value : textOf(value);
      if (!canRead(text)) return truncationMark(text.length);
      return passwords?.isKeystroke(text) ? MASKED : scrub(text, limit, mask);
    },
    search: (text, limit, mask) => canRead(text) && search(text, limit, mask),
    copyKey: (key, limit) => scrub(key, limit, undefined),
    forget() {
      longText = "";
    },
  };
  return copier;
}
