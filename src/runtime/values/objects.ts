import type { CutValue } from "../../trace/cut-values.js";
import { setPrototypeOf, weakTable, type WeakTable } from "../../trace/intrinsics.js";
import type { Snapshot } from "../../trace/records.js";

/**
 * An object that is not seen while two generations of others are is forgotten, and gets a new id.
 * That bounds the memory, and V8's weak maps all but stop at two million keys.
 */
const GENERATION = 1_000_000;

/** One is made for an object, and stands for it in every call that is cut. */
export class CutObject implements CutValue {
  declare readonly $type: "cut";
  declare readonly $class: string;
  declare readonly $id: number;

  constructor(className: string, id: number) {
    this.$type = "cut";
    this.$class = className;
    this.$id = id;
  }
}

// No setter on `Object.prototype` may see a field being set.
setPrototypeOf(CutObject.prototype, null);

/** What is remembered of one of the program's objects. */
export interface ObjectNote {
  /** 0 until it is first shown. */
  id: number;
  /** What a cut call shows of it. */
  cut: Snapshot | undefined;
  /** The last round of searching for secrets that reached it, or 0, and how deep in a value it lay. */
  round: number;
  depth: number;
  /** Its last place among the latest objects. */
  slot: number;
  /** The field in which it last had a secret. */
  secretKey: string | undefined;
  /** It is no proxy, list or other built-in, if that has been asked. */
  hasFields: boolean | undefined;
  /** Those of its keys that are secrets' names, as of when it had so many. */
  secretNames: string[] | undefined;
  keyCount: number;
}

export interface Objects {
  noteOf(object: object): ObjectNote;
  idOf(note: ObjectNote): number;
}

const newNote = (): ObjectNote => ({
  id: 0,
  cut: undefined,
  round: 0,
  depth: 0,
  slot: 0,
  secretKey: undefined,
  hasFields: undefined,
  secretNames: undefined,
  keyCount: 0,
});

export function createObjects(): Objects {
  let notes = weakTable<ObjectNote>();
  let older: WeakTable<ObjectNote> | undefined;
  let count = 0;
  let lastId = 0;

  function add(object: object): ObjectNote {
    const note = older?.get(object) ?? newNote();
    if (++count % GENERATION === 0) {
      older = notes;
      notes = weakTable();
    }
    notes.set(object, note);
    return note;
  }

  return {
    noteOf: (object) => notes.get(object) ?? add(object),
    idOf: (note) => (note.id ||= ++lastId),
  };
}
