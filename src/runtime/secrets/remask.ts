/** Masks a record again as it is written: a callee may since have shown a value to be secret. */
import { each, hasOwn, isArray, keys } from "../../trace/intrinsics.js";
import {
  isNote,
  MASKED,
  type CallRecord,
  type Format,
  type NoteRecord,
  type Snapshot,
  type SnapshotFields,
} from "../../trace/records.js";
import { nameArguments, type HeldValues } from "../values/listed-arguments.js";
import { MAX_PLAIN_NUMBER, type Secrets } from "./secrets.js";

/** A format that reads a call's `listedArgs` where it has no `args`. */
export interface ListReader extends Format {
  readonly readsLists: true;
}

export type Remask = (record: CallRecord | NoteRecord) => void;

export function createRemask(secrets: Secrets): Remask {
  function remask(value: Snapshot): Snapshot {
    if (typeof value === "string") return secrets.rescrub(value);
    if (typeof value === "number")
      return value > MAX_PLAIN_NUMBER && secrets.rescrub("" + value) === MASKED ? MASKED : value;
    if (isArray(value)) each(value, (item, at) => (value[at] = remask(item)));
    else if (value && typeof value === "object")
      each(keys(value), (key) => key[0] !== "$" && (value[key] = remask(value[key]!)));
    return value;
  }

  function remaskNote(note: { message: string; fields?: SnapshotFields | undefined }): void {
    if (!secrets.count) return;
    note.message = secrets.rescrub(note.message);
    if (note.fields) remask(note.fields);
  }

  function remaskCall(call: HeldValues): void {
    if (call.listedArgs) remask(call.listedArgs);
    if (call.args) remask(call.args);
    if (call.receiver) call.receiver = remask(call.receiver);
    if (call.value) call.value = remask(call.value);
    call.secretsKnown = secrets.count;
  }

  return (record) => {
    // Most records are written before anything more is learned.
    if ((record as HeldValues).secretsKnown === secrets.count) return;
    if (isNote(record)) remaskNote(record);
    else remaskCall(record);
  };
}

/** `format`, given each record masked with all that is known by then. */
export function remasking(format: Format, remask: Remask): Format {
  const readsLists = hasOwn(format, "readsLists");

  function prepare(call: CallRecord): void {
    if (!readsLists) nameArguments(call);
    remask(call);
  }

  return {
    start(call) {
      prepare(call);
      format.start(call);
    },
    end(call) {
      prepare(call);
      format.end(call);
    },
    note(note) {
      remask(note);
      format.note(note);
    },
    startRequest: (request) => format.startRequest?.(request),
    endRequest: (request) => format.endRequest?.(request),
    flush: (isIdle, endedOnly) => format.flush(isIdle, endedOnly),
    close(open, time) {
      each(open, remask);
      format.close(open, time);
    },
  };
}
