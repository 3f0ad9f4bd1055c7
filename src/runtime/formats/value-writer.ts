import { OBJECT_ID, type Identified } from "../../trace/cut-values.js";
import {
  append,
  dictionary,
  each,
  isArray,
  itemAt,
  keys,
  sparseList,
} from "../../trace/intrinsics.js";
import { Constant, VALUE_TYPES, ValueType } from "../../trace/recording.js";
import { UNDEFINED, type Site, type Snapshot, type SnapshotFields } from "../../trace/records.js";
import { textTable } from "../text-table.js";
import { CutObject } from "../values/objects.js";
import type { ByteBuffer } from "./byte-buffer.js";

/** Room for a value's first number, and a double. */
const HEAD_SIZE = 20;
/** A larger integer is written as a double. */
const MAX_INTEGER = 2 ** 47;
/** Objects that are used as tables have no end of shapes. */
const MAX_SHAPES = 20_000;

/** A list of keys, as a node in the tree of all such lists. */
interface Shape {
  longer: Record<string, Shape | undefined> | undefined;
  /** The last chunk that defined it, and its number there. */
  chunk: number;
  number: number;
}

/** Writes snapshots. A string or a list of keys is spelled out once in a chunk, and then has a number. */
export interface ValueWriter {
  put(value: Snapshot): void;
  /** An object whose keys are the first of the site's `params`. */
  putArguments(site: Site, values: Snapshot[]): void;
  beginChunk(): void;
}

const newShape = (): Shape => ({ longer: undefined, chunk: -1, number: 0 });

export function createValueWriter(buffer: ByteBuffer): ValueWriter {
  let strings = textTable<number>();
  let stringCount = 0;
  let noKeys = newShape();
  let siteShapes = sparseList<Shape[]>();
  let shapesKnown = 0;
  let shapeCount = 0;
  let chunk = 0;

  function putHead(type: number, number: number): void {
    buffer.reserve(HEAD_SIZE);
    buffer.putUnsigned(number * VALUE_TYPES + type);
  }

  function putNumber(value: number): void {
    if (value % 1 === 0 && value < MAX_INTEGER && value > -MAX_INTEGER)
      return putHead(ValueType.integer, value < 0 ? -2 * value - 1 : 2 * value);
    putHead(ValueType.constant, Constant.double);
    buffer.putDouble(value);
  }

  function putString(text: string): void {
    const number = strings.get(text);
    if (number !== undefined) return putHead(ValueType.knownString, number);
    putHead(ValueType.newString, text.length);
    buffer.putUnits(text);
    strings.set(text, stringCount++);
  }

  function withKey(shape: Shape, key: string): Shape {
    const longer = (shape.longer ??= dictionary<Record<string, Shape>>());
    return longer[key] ?? (shapesKnown++, (longer[key] = newShape()));
  }

  /** The shape of none of `names`, that of the first, and so on. */
  function shapesOf(names: readonly string[]): Shape[] {
    const shapes = [noKeys];
    each(names, (name, at) => append(shapes, withKey(shapes[at]!, name)));
    return shapes;
  }

  function putShape(shape: Shape, names: readonly string[], count: number): void {
    if (shape.chunk === chunk) return putHead(ValueType.object, shape.number);
    putHead(ValueType.object, 0);
    buffer.putUnsigned(count);
    for (let at = 0; at < count; at++) putString(names[at]!);
    shape.chunk = chunk;
    shape.number = ++shapeCount;
  }

  function putFields(fields: SnapshotFields): void {
    const names = keys(fields);
    let shape = noKeys;
    for (let at = 0; at < names.length; at++) shape = withKey(shape, names[at]!);
    putShape(shape, names, names.length);
    for (let at = 0; at < names.length; at++) put(fields[names[at]!]!);
  }

  function putObject(value: SnapshotFields | Snapshot[]): void {
    const id = (value as Identified)[OBJECT_ID];
    if (id) putHead(ValueType.id, id);
    if (!isArray(value)) return putFields(value);
    putHead(ValueType.array, value.length);
    for (let at = 0; at < value.length; at++) put(value[at]!);
  }

  function put(value: Snapshot): void {
    if (typeof value === "string") putString(value);
    else if (typeof value === "number") putNumber(value);
    else if (typeof value === "boolean")
      putHead(ValueType.constant, value ? Constant.true : Constant.false);
    else if (!value) putHead(ValueType.constant, Constant.null);
    else if (value === UNDEFINED) putHead(ValueType.constant, Constant.undefined);
    else if (value instanceof CutObject) {
      putHead(ValueType.cut, value.$id);
      putString(value.$class);
    } else putObject(value);
  }

  return {
    put,
    putArguments({ id, params }, values) {
      const shapes = itemAt(siteShapes, id!) ?? (siteShapes[id!] = shapesOf(params!));
      putShape(shapes[values.length]!, params!, values.length);
      for (let at = 0; at < values.length; at++) put(values[at]!);
    },
    beginChunk() {
      if (stringCount) strings = textTable();
      if (shapesKnown > MAX_SHAPES) {
        noKeys = newShape();
        siteShapes = sparseList();
        shapesKnown = 0;
      }
      stringCount = shapeCount = 0;
      chunk++;
    },
  };
}
