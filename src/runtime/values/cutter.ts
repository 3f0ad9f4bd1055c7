/**
 * The values of a call that is over the budget. An object is not copied, but a secret in it may
 * still be passed on as text. So it is searched when it is first seen, and, as it may have changed
 * since, again if it was seen lately when a new text is about to be shown. If others crowd it out
 * before that, only its own fields with secrets' names are read.
 */
import { isCut, type CutValue } from "../../trace/cut-values.js";
import {
  append,
  dictionary,
  each,
  isArray,
  isObject,
  itemAt,
  sparseList,
} from "../../trace/intrinsics.js";
import { UNDEFINED, type Snapshot } from "../../trace/records.js";
import type { Secrets } from "../secrets/secrets.js";
import type { Capture } from "./capture.js";
import { functionName, ownValue, type Classes } from "./classes.js";
import { tagged, type CaptureRules } from "./copier.js";
import { CutObject, type ObjectNote } from "./objects.js";
import { createSecretFields } from "./secret-fields.js";

/** How many of the latest objects are searched again. */
const RECENT = 8;

export interface Cutter {
  /** A primitive as in any snapshot, and an object as its class and id. */
  cut(value: unknown, rules: CaptureRules): Snapshot;
  /** For a rest parameter, whose items are arguments too. */
  cutItems(list: unknown, rules: CaptureRules): Snapshot;
  /** Begins a round of searching with the latest objects, and lets go of them. */
  searchRecent(): void;
  /** Searches what this round has not yet reached. */
  searchAgain(value: unknown, rules: CaptureRules): void;
}

/** `shown`, in which each cut value has gained its part of a copy that was taken at a throw. */
export function withCopyAtThrow(shown: Snapshot, atThrow: Snapshot | undefined): Snapshot {
  // The program may have let go of what a waiting call was given.
  if (atThrow === undefined || atThrow === UNDEFINED) return shown;
  if (isCut(shown)) return dictionary<CutValue>(shown, { atThrow });
  if (isArray(shown) && isArray(atThrow))
    each(
      shown,
      (item, at) => at < atThrow.length && (shown[at] = withCopyAtThrow(item, atThrow[at])),
    );
  return shown;
}

export function createCutter(capture: Capture, secrets: Secrets, classes: Classes): Cutter {
  const { objects } = capture;
  const secretFields = createSecretFields(capture, secrets, classes);
  const recent = sparseList<object>();
  const recentNotes = sparseList<ObjectNote>();
  let recentRules: CaptureRules;
  let count = 0;
  let round = 1;

  function standIn(object: object, note: ObjectNote): Snapshot {
    if (typeof object === "function" && !classes.isProxy(object))
      return tagged("function", functionName(object));
    const className = classes.typeOf(capture.unwrap(object));
    return new CutObject(className, objects.idOf(note)) as CutValue;
  }

  function remember(object: object, note: ObjectNote, rules: CaptureRules): void {
    if (itemAt(recent, note.slot) === object) return;
    note.slot = count++ % RECENT;
    if (count > RECENT) secretFields.checkAll(recent[note.slot]!, recentNotes[note.slot]!);
    recent[note.slot] = object;
    recentNotes[note.slot] = note;
    recentRules = rules;
  }

  function searchAgain(value: unknown, rules: CaptureRules): void {
    if (typeof value === "object") capture.search(value, rules, round, round);
  }

  function cut(value: unknown, rules: CaptureRules): Snapshot {
    if (!isObject(value)) return capture.takePrimitive(value, rules);
    const note = objects.noteOf(value);
    const isNew = !note.round || note.depth > 0;
    if (!(isNew && capture.search(value, rules, round, 1)) && typeof value === "object") {
      remember(value, note, rules);
      if (note.secretKey !== undefined) secretFields.check(value, note.secretKey);
    }
    return (note.cut ??= standIn(value, note));
  }

  function cutItems(list: unknown, rules: CaptureRules): Snapshot {
    if (!isObject(list) || classes.isProxy(list) || !isArray(list)) return cut(list, rules);
    const items: Snapshot[] = [];
    for (let at = 0; at < list.length && at < rules.entries; at++) {
      const item = ownValue(list, at);
      const isSecret = typeof item === "string" && capture.masking.hidesItem(list, at, rules.mask);
      append(items, isSecret ? capture.redact(item) : cut(item, rules));
    }
    if (items.length < list.length) append(items, { $more: list.length - items.length });
    return items;
  }

  return {
    cut,
    cutItems,
    searchRecent() {
      round++;
      for (let at = 0; at < count && at < RECENT; at++) {
        searchAgain(recent[at], recentRules);
        recent[at] = undefined;
      }
      count = 0;
    },
    searchAgain,
  };
}
