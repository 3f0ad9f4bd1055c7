import { append, describe, includes, isObject, weakTable } from "../../trace/intrinsics.js";
import { OBJECT_ID, type Identified } from "../../trace/cut-values.js";
import { MASKED, UNDEFINED, type Snapshot } from "../../trace/records.js";
import { isListed, MAX_PLAIN_NUMBER, type Secrets } from "../secrets/secrets.js";
import { BRIEF_READERS } from "./briefs/index.js";
import { isData, type Classes } from "./classes.js";
import { tagged, type CaptureRules, type Copier } from "./copier.js";
import { copyObject } from "./copy-object.js";
import { createTextCopier, type TextCopier } from "./copy-text.js";
import { peekStack } from "./error-stack.js";
import { createFieldNames } from "./field-names.js";
import type { FrameNames } from "./frame-names.js";
import { combineReaders } from "./reader.js";
import { createMasking, type Masking } from "./masking.js";
import { createObjects, type Objects } from "./objects.js";
import { MAX_SEARCHED } from "./redact.js";
import { STATE_READERS } from "./state/index.js";

export interface Capture {
  readonly masking: Masking;
  readonly texts: TextCopier;
  readonly objects: Objects;
  /** What a state library's ref or proxy holds, or else the value itself. */
  unwrap(value: unknown): unknown;
  /** A bounded, masked copy of `value`. It is masked whole if `name` is that of a secret. */
  take(value: unknown, rules: CaptureRules, name?: string, fields?: string[]): Snapshot;
  /** The same, with the stack of each error that has not been thrown before. */
  takeThrown(error: unknown, rules: CaptureRules): Snapshot;
  /** For a call that is over the budget. */
  takePrimitive(value: unknown, rules: CaptureRules): Snapshot;
  /** Learns the secrets that a copy of `value` would mask. */
  learn(value: unknown, rules: CaptureRules): void;
  /**
   * The same in a `round` of searching, which passes over the objects that were searched `since` an
   * earlier one. True if there were none.
   */
  search(value: unknown, rules: CaptureRules, round: number, since: number): boolean;
  /** Remembers the text in `value` as secret, and gives the mask. */
  redact(value: unknown): string;
}

const MAX_DEPTH = 5;
const MAX_TEXT = 1000;
/** A call that is over the budget shows so much of a string. */
const CUT_TEXT = 200;

/** Too short to be a secret's copy. Not -0. */
const isSmallInteger = (value: unknown): value is number =>
  typeof value === "number" &&
  value <= MAX_PLAIN_NUMBER &&
  (value | 0) === value &&
  (value !== 0 || 1 / value > 0);

/** Copies values by their property descriptors alone, which runs none of the program's code. */
export function createCapture(secrets: Secrets, classes: Classes, frameNames: FrameNames): Capture {
  const masking = createMasking(secrets, classes, unwrap);
  const texts = createTextCopier(secrets, classes);
  const fieldNames = createFieldNames(secrets, masking, texts);
  const readState = combineReaders(STATE_READERS, classes);
  const stackShown = weakTable<boolean>();
  /** The objects that are being copied, outermost first. */
  const path: unknown[] = [];
  let rules: CaptureRules;
  let isThrown = false;
  const objects = createObjects();
  /** The round of searching that is under way, or 0. */
  const search = { round: 0, since: 0, isComplete: true };

  const isSecret = (name: string, value: unknown): boolean =>
    masking.hides(name, value, rules.mask);
  const text = (value: unknown, limit = MAX_TEXT): string => texts.copy(value, limit, rules.mask);
  const room = (depth: number): number =>
    depth < MAX_DEPTH && copier.budget > 0 ? rules.entries : 0;

  function unwrap(value: unknown): unknown {
    for (let held; isObject(value) && (held = readState(value, classes.namesOf(value)));)
      value = held.contents;
    return value;
  }

  function redact(given: unknown): string {
    const value = unwrap(given);
    return typeof value === "string" && !texts.canRead(value) ? MASKED : masking.redact(value);
  }

  const isSecretNumber = (value: number): boolean =>
    value > MAX_PLAIN_NUMBER && secrets.scrub("" + value, MAX_TEXT) === MASKED;

  function copy(value: unknown, depth: number, fields?: string[]): Snapshot {
    switch (typeof value) {
      case "string":
        return text(value, rules.characters);
      case "boolean":
        return value;
      case "undefined":
        return UNDEFINED;
      case "number":
        if (value === 0 && 1 / value < 0) return tagged("number", "-0");
        if (value - value !== 0) return tagged("number", text(value));
        return value >= secrets.leastNumber && isSecretNumber(value) ? MASKED : value;
      case "bigint":
      case "symbol":
        return tagged(typeof value, text(value));
    }
    return isObject(value) ? copyNested(value, depth, fields) : null;
  }

  function copyNested(value: object, depth: number, fields?: string[]): Snapshot {
    for (let at = 0; at < depth; at++) if (path[at] === value) return { $type: "circular" };
    while (path.length <= depth) append(path, 0);
    path[depth] = value;
    try {
      if (search.round) return searchObject(value, depth);
      const snapshot = copyObject(copier, value, depth, fields);
      if (rules.withIds && !copier.isSearching && typeof value === "object" && isObject(snapshot))
        (snapshot as Identified)[OBJECT_ID] = objects.idOf(objects.noteOf(value));
      return snapshot;
    } catch {
      return { $type: "unreadable" };
    } finally {
      path[depth] = 0;
    }
  }

  function searchObject(value: object, depth: number): null {
    const note = objects.noteOf(value);
    if (note.round >= search.since && note.depth <= depth) search.isComplete = false;
    else {
      copyObject(copier, value, depth);
      // Where the budget ran out, a later search goes on.
      if (depth > 0 && copier.budget <= 0) return null;
      note.round = search.round;
      note.depth = depth;
    }
    return null;
  }

  function copyItems(size: number, depth: number, item: (index: number) => Snapshot): Snapshot[] {
    const items: Snapshot[] = [];
    const most = room(depth);
    while (items.length < size && items.length < most && copier.budget-- > 0) {
      append(items, item(items.length));
    }
    if (items.length < size) append(items, { $more: size - items.length });
    return items;
  }

  function copyArray(list: unknown[], depth: number): Snapshot {
    let previous: unknown;
    return copyItems(list.length, depth, (index) => {
      const followsText = typeof previous === "string";
      const found = describe(list, index);
      previous = found && isData(found) ? found.value : undefined;
      if (followsText && masking.hidesItem(list, index, rules.mask)) return redact(previous);
      return found && !isData(found) ? { $type: "getter" } : copy(previous, depth + 1);
    });
  }

  function copyProperty(target: object, key: string | number, depth: number): Snapshot {
    const found = describe(target, key);
    return found && !isData(found) ? { $type: "getter" } : copy(found?.value, depth + 1);
  }

  const copyFields: Copier["copyFields"] = (into, target, list, depth, view) => {
    // The fields of this level are paid for first, so that one deep field cannot crowd out the rest.
    const count = list.length < room(depth) ? list.length : room(depth);
    copier.budget -= count;
    for (let at = 0; at < list.length && at < MAX_SEARCHED; at++) {
      const key = list[at]!;
      const name = fieldNames.of(key);
      // A secret that is hidden or cut off here may still be passed on under another name.
      const isMasked = view !== undefined && isListed(view.mask, key);
      const mayHide = isMasked || fieldNames.mayHide(name, rules);
      const found = mayHide || at < count ? describe(target, key) : undefined;
      if (found === undefined) continue;
      const hasValue = isData(found);
      const value: unknown = hasValue ? found.value : undefined;
      const masked =
        mayHide &&
        (isMasked || masking.hidesField(target, key, value, rules.mask)) &&
        redact(value);
      if (masked && search.round) objects.noteOf(target).secretKey = key;
      if (at >= count || (view?.hide && includes(view.hide, key))) continue;
      if (copier.isSearching) {
        fieldNames.search(name, rules);
        if (!masked) copy(value, depth + 1);
      } else if (!hasValue || rules.nulls || value != null) {
        into[fieldNames.show(name, rules)] =
          masked || (hasValue ? copy(value, depth + 1) : { $type: "getter" });
      }
    }
    if (count < list.length) into.$more = classes.isOutOfDate(list) || list.length - count;
    return into;
  };

  function takeStack(error: object, name: string, message: string): unknown {
    if (!isThrown || stackShown.get(error)) return undefined;
    stackShown.set(error, true);
    return peekStack(error, name, message, frameNames);
  }

  const copier: Copier = {
    ...classes,
    budget: 0,
    isSearching: false,
    rules: () => rules,
    readState,
    readBrief: combineReaders(BRIEF_READERS, classes),
    copyArray,
    copy,
    copyProperty,
    copyItems,
    copyFields,
    text,
    isSecret,
    isSecretBytes: masking.hidesBytes,
    redact,
    takeStack,
  };

  function copyWhole(value: unknown, thrown: boolean, fields?: string[]): Snapshot {
    isThrown = thrown;
    copier.budget = rules.budget;
    return copy(value, 0, fields);
  }

  function begin(given: CaptureRules, isSearching: boolean, round = 0): void {
    rules = given;
    copier.isSearching = texts.isSearching = isSearching;
    search.round = round;
    texts.refresh();
  }

  return {
    masking,
    texts,
    objects,
    unwrap,
    redact,
    takePrimitive(value, given) {
      if (typeof value === "boolean" || value === null || isSmallInteger(value)) return value;
      begin(given, false);
      if (typeof value !== "string") return copy(value, 0);
      if (value.length <= CUT_TEXT || given.characters <= CUT_TEXT)
        return text(value, given.characters);
      texts.search(value, given.characters, given.mask);
      return text(value, CUT_TEXT);
    },
    learn(value, given) {
      begin(given, true);
      copyWhole(value, false);
    },
    search(value, given, round, since) {
      begin(given, true, round);
      search.since = since;
      search.isComplete = true;
      copyWhole(value, false);
      return search.isComplete;
    },
    take(value, given, name, fields) {
      begin(given, false);
      // The aspects' runtime asks about a name by passing 0.
      if (name && ((value === 0 && secrets.isSecretName(name)) || isSecret(name, value)))
        return redact(value);
      const known = secrets.count;
      const snapshot = copyWhole(value, false, fields);
      // A secret found late in the value may stand earlier in it too, under another name.
      return secrets.count === known ? snapshot : copyWhole(value, false, fields);
    },
    takeThrown(error, given) {
      begin(given, false);
      // The first copy only learns secrets: a stack is given once, so it must be masked by then.
      copyWhole(error, false);
      return copyWhole(error, true);
    },
  };
}
