/** A program has few names of fields, and copies ask about them again and again. */
import { isReserved } from "../../trace/records.js";
import { isListed, type Secrets } from "../secrets/secrets.js";
import { MIN_SHAPE_LENGTH } from "../secrets/shapes.js";
import { textTable } from "../text-table.js";
import type { CaptureRules } from "./copier.js";
import type { TextCopier } from "./copy-text.js";
import type { Masking } from "./masking.js";

const MAX_NAMES = 5000;
/** A longer one is data, and may be cut short. */
const MAX_LENGTH = 100;

/** What is known of one name, as long as no secret is learned. */
export interface FieldName {
  readonly key: string;
  /** False if the field is no secret, whatever it holds, unless a rule lists it. */
  readonly mayHide: boolean;
  /** `Secrets.changes` when this was made. */
  readonly changes: number;
  shown: string | undefined;
  isSearched: boolean;
}

export interface FieldNames {
  of(key: string): FieldName;
  mayHide(name: FieldName, rules: CaptureRules): boolean;
  /** Its key in a snapshot. */
  show(name: FieldName, rules: CaptureRules): string;
  /** Learns the secret that the name itself may be. */
  search(name: FieldName, rules: CaptureRules): void;
}

export function createFieldNames(
  secrets: Secrets,
  masking: Masking,
  texts: TextCopier,
): FieldNames {
  let names = textTable<FieldName>();
  let count = 0;

  function add(key: string): FieldName {
    const mayHide = masking.mayHideField(key);
    const name = { key, mayHide, changes: secrets.changes, shown: undefined, isSearched: false };
    if (++count % MAX_NAMES === 0) names = textTable();
    if (key.length <= MAX_LENGTH) names.set(key, name);
    return name;
  }

  return {
    of(key) {
      const name = names.get(key);
      return name?.changes === secrets.changes ? name : add(key);
    },
    mayHide: ({ key, mayHide }, { mask }) => mayHide || (mask !== undefined && isListed(mask, key)),
    show: (name, { characters }) =>
      (name.shown ??= isReserved(name.key) ? "$" + name.key : texts.copyKey(name.key, characters)),
    search(name, { characters }) {
      if (name.isSearched) return;
      name.isSearched = true;
      if (name.key.length >= MIN_SHAPE_LENGTH) texts.copyKey(name.key, characters);
    },
  };
}
