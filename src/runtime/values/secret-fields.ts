/** Reads only an object's own fields that have secrets' names, which is far quicker than a search. */
import { append, isArray } from "../../trace/intrinsics.js";
import type { Secrets } from "../secrets/secrets.js";
import type { Capture } from "./capture.js";
import { ownValue, type Classes } from "./classes.js";
import { builtInOf } from "./copy-built-in.js";
import type { ObjectNote } from "./objects.js";
import { MAX_SEARCHED } from "./redact.js";

export interface SecretFields {
  /** Learns what the field holds, if that is a secret. */
  check(owner: object, key: string): void;
  checkAll(owner: object, note: ObjectNote): void;
}

export function createSecretFields(
  { masking, redact }: Capture,
  secrets: Secrets,
  { isProxy, namesOf, keysOf }: Classes,
): SecretFields {
  function check(owner: object, key: string): void {
    const value = ownValue(owner, key);
    if (masking.hidesField(owner, key, value, undefined)) redact(value);
  }

  /** The keys of a `Buffer` are as many as its bytes. */
  function hasFields(object: object): boolean {
    const names = namesOf(object);
    if (names.length === 0 && isProxy(object)) return false;
    return !isArray(object) && !builtInOf(names);
  }

  function secretNames(list: string[]): string[] | undefined {
    let found: string[] | undefined;
    for (let at = 0; at < list.length && at < MAX_SEARCHED; at++)
      if (secrets.secrecyOf(list[at]!)) append((found ??= []), list[at]!);
    return found;
  }

  return {
    check,
    checkAll(owner, note) {
      try {
        if (!(note.hasFields ??= hasFields(owner))) return;
        const list = keysOf(owner);
        if (list.length !== note.keyCount) note.secretNames = secretNames(list);
        note.keyCount = list.length;
        const names = note.secretNames;
        for (let at = 0; names !== undefined && at < names.length; at++) check(owner, names[at]!);
      } catch {
        // It cannot be read, as another origin's window or a module that is still loading.
      }
    },
  };
}
