import type { Snapshot, SnapshotFields } from "../../trace/records.js";
import type { Classes } from "./classes.js";
import type { Read } from "./reader.js";

/** A `ClassView`, with `show` settled for the threshold in force. */
export interface View {
  show: string[] | undefined;
  hide: string[] | undefined;
  mask: string[] | undefined;
  useToString: boolean | undefined;
}

/** How one site's values are taken. */
export interface CaptureRules {
  mask: string[] | undefined;
  nulls: boolean;
  useToString: boolean | undefined;
  views: Record<string, View | undefined> | undefined;
  /** How much of a string is kept. */
  characters: number;
  /** How many fields or items one object may show. */
  entries: number;
  /** How many one value may show in all. */
  budget: number;
  /** Each copy of an object holds the object's id. */
  withIds?: boolean;
}

/** What the copying of objects needs of the copying of all values. */
export interface Copier extends Classes {
  /** How many more fields and items this value may show. */
  budget: number;
  /** Secrets are being looked for, and the copy will be thrown away. */
  isSearching: boolean;
  rules(): CaptureRules;
  readonly readState: Read;
  readonly readBrief: Read;
  copyArray(list: unknown[], depth: number): Snapshot;
  copy(value: unknown, depth: number): Snapshot;
  copyProperty(target: object, key: string | number, depth: number): Snapshot;
  /** The first of `size` items, then a mark that counts the rest. */
  copyItems(size: number, depth: number, item: (index: number) => Snapshot): Snapshot[];
  copyFields(
    into: SnapshotFields,
    target: object,
    list: string[],
    depth: number,
    view?: View,
  ): SnapshotFields;
  /** A primitive as masked, bounded text. */
  text(value: unknown, limit?: number): string;
  isSecret(name: string, value: unknown): boolean;
  isSecretBytes(bytes: object, size: number): boolean;
  redact(value: unknown): string;
  /** An error's stack, the first time that the error is thrown. */
  takeStack(error: object, name: string, message: string): unknown;
}

export const tagged = ($type: string, value: Snapshot): SnapshotFields => ({ $type, value });
