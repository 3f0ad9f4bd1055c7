/** Most cut calls are only encoded or dropped, so their arguments are not given names until needed. */
import { bag } from "../../trace/intrinsics.js";
import type { Site, Snapshot, SnapshotFields } from "../../trace/records.js";

/** The parts of a running program's call record that hold values. */
export interface HeldValues {
  readonly site: Site;
  args: SnapshotFields | undefined;
  listedArgs?: Snapshot[] | undefined;
  receiver: Snapshot | undefined;
  value: Snapshot | undefined;
  /** `Secrets.count` when the oldest of them was masked. */
  secretsKnown?: number;
}

/** Turns a call's `listedArgs` into its `args`. */
export function nameArguments(call: HeldValues): void {
  const { listedArgs, site } = call;
  if (listedArgs === undefined) return;
  const args = bag<SnapshotFields>();
  for (let at = 0; at < listedArgs.length; at++) args[site.params![at]!] = listedArgs[at]!;
  call.args = args;
  call.listedArgs = undefined;
}
