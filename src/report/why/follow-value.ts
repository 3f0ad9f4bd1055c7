/**
 * Follows a value forwards through a trace. Each occurrence is linked at once to its source, so one
 * play is enough, and only the chains that can still be continued stay in memory.
 */
import { isCut } from "../../trace/cut-values.js";
import { UNDEFINED, type Snapshot, type SnapshotFields } from "../../trace/records.js";
import type { Listener, TraceCall, TraceNote } from "../trace.js";
import { keepCutResult } from "./cut-results.js";
import { directSource, omittedSource } from "./direct-source.js";
import { isCommand } from "./function-names.js";
import type { Holders } from "./holders.js";
import { emptyFrame, occurrence, type Frame, type Occurrence } from "./occurrence.js";
import { findIn, isBare, type Gap, type Place } from "./places.js";
import { keepRecent } from "./recent.js";
import type { Signatures } from "./signatures.js";
import { Sources } from "./sources.js";
import type { Target } from "./target.js";

const MAX_ENDED_CALLERS = 20;

/** Stands for a parameter that a trace of 0.1.0 may have, but does not name. */
export const UNNAMED = "an argument";

export interface Search {
  target: Target;
  /** Which occurrences the path may start from. It starts from the last of them. */
  isStart(seen: Occurrence): boolean;
  /** The path starts before this call is over. */
  within?: TraceCall | undefined;
}

export const inputsOf = ({ args = {}, receiver }: TraceCall): SnapshotFields =>
  receiver === undefined ? args : { this: receiver, ...args };

/** The copies that were taken of a call's cut arguments when it threw. */
export const inputsAtThrow = (call: TraceCall): SnapshotFields =>
  Object.fromEntries(
    Object.entries(inputsOf(call)).flatMap(([name, value]) =>
      isCut(value) && value.atThrow !== undefined ? [[name, value.atThrow]] : [],
    ),
  );

export class ValueFollower implements Listener {
  /** What the trace hides, for when the value is not found. */
  readonly gaps = new Set<Gap>();
  private readonly frames = new Map<number, Frame>();
  private readonly sources: Sources;
  private readonly isAboutUndefined: boolean;
  private isOver = false;
  /** The last start of each rank. */
  private readonly starts: (Occurrence | undefined)[] = [];

  constructor(
    private readonly search: Search,
    private readonly signatures: Signatures,
    holders: Holders,
  ) {
    this.sources = new Sources(search.target, holders, signatures);
    this.isAboutUndefined = search.target.is(UNDEFINED);
  }

  get lastUse(): Occurrence | undefined {
    return this.starts.find((start) => start !== undefined);
  }

  start(call: TraceCall): void {
    if (this.isOver) return;
    const frame = emptyFrame(call, this.callerOf(call));
    const inputs = inputsOf(call);
    const { places, gap, opaque } = findIn(inputs, this.search.target);
    frame.gap = call.args ? gap : "not recorded";
    frame.opaque = opaque;
    if (frame.gap) this.gaps.add(frame.gap);
    if (places.length > 0) this.give(frame, places);
    if (call.args && this.isAboutUndefined) this.giveOmitted(frame);
    this.frames.set(call.index, frame);
    this.sources.objects.start(frame, Object.values(inputs));
    this.sources.indirect.start(frame);
  }

  end(call: TraceCall): void {
    const frame = this.frames.get(call.index);
    if (!frame || this.isOver) return;
    this.isOver = call.index === this.search.within?.index;
    this.frames.delete(call.index);
    if (call.outcome === "open") return;
    const threw = call.outcome === "threw";
    if (threw) this.give(frame, findIn(inputsAtThrow(call), this.search.target).places);

    const isVoid = call.value === undefined;
    const value = isVoid ? UNDEFINED : call.value!;
    const output: SnapshotFields =
      isVoid && !call.args ? {} : threw ? { error: value } : { result: value };
    const { places, gap, opaque } = findIn(output, this.search.target);
    const caller = this.callerOf(call);
    if (gap) this.gaps.add(gap);
    if (caller && !threw) caller.gap ??= call.args ? gap : "not recorded";

    const isImplicit = isVoid && !this.signatures.hasResults(call.site);
    const results = places.map((place) => {
      const link = isVoid
        ? this.sources.ofNoResult(frame, place)
        : this.sources.of(frame, call, place);
      const result = occurrence(call, threw ? "threw" : "returned", place, link);
      result.isImplicit = isImplicit;
      return result;
    });
    for (const result of results) {
      if (caller && !(isImplicit && isCommand(call.site))) keepRecent(caller.received, result);
      this.publish(result);
    }
    frame.hasEnded = true;
    this.sources.objects.end(frame);
    this.sources.indirect.end(
      frame,
      caller ?? emptyFrame(call),
      results.at(-1),
      opaque.length > 0 || !call.args,
    );
    if (!caller) return;
    keepRecent(caller.callees, call.index);
    keepCutResult(frame, caller);
  }

  note(note: TraceNote): void {
    const { type, fields } = note;
    const name = fields?.field ?? fields?.variable;
    if ((type !== "set" && type !== "get" && type !== "value") || typeof name !== "string") return;
    const { watched } = this.sources;
    const call = note.parent ?? topLevel(note);
    const frame = this.frames.get(call.index);
    const find = (value: Snapshot | undefined): Place[] =>
      value === undefined ? [] : findIn({ [name]: value }, this.search.target).places;
    const wasThere = type === "get" || find(fields!.old).length > 0;
    const earlier = wasThere ? watched.before(note, name) : undefined;

    let last: Occurrence | undefined;
    for (const place of find(fields!.value)) {
      const link = earlier ? { from: earlier } : this.sources.of(frame, call, place);
      last = Object.assign(occurrence(call, type, place, link), { site: note.site ?? call.site });
      if (frame) keepRecent(frame.received, last);
      this.publish(last);
    }
    if (type === "set") watched.set(note, name, last);
  }

  /** Links the value's places in a call's arguments to where its caller had the value from. */
  private give(frame: Frame, places: Place[]): void {
    const { call, parent } = frame;
    // The last argument was computed last, so it has the first pick of the caller's results.
    const given = places.toReversed().map((place) => {
      let link = this.sources.of(parent, call, place);
      const isKnown = (list: Occurrence[]): boolean => list.includes(link.from!);
      if (parent && !isKnown(parent.given) && !isKnown(parent.received)) {
        // The caller had it, though the trace shows that only now.
        const passed = occurrence(parent.call, "passed", place, link);
        this.sources.indirect.add(passed);
        keepRecent(parent.received, passed);
        link = { from: passed };
      }
      if (link.from) link.from.isUsed = true;
      return occurrence(call, "given", place, link);
    });
    frame.given.push(...given.toReversed());
    for (const seen of given) this.publish(seen);
  }

  /** The trace does not tell a last argument that is `undefined` from one that was left out. */
  private giveOmitted(frame: Frame): void {
    const { call, parent } = frame;
    const omitted = this.signatures.omittedFrom(call);
    const isUnknown = omitted.length === 0 && !call.site.params && call.thread.run === undefined;
    for (const name of isUnknown ? [UNNAMED] : omitted) {
      const place = { keys: [name], holders: [], value: UNDEFINED, isPart: false };
      const isRequired = this.signatures.isRequired(call.site, name);
      const loose =
        parent && name === (omitted[0] ?? name) ? omittedSource(parent, call, isRequired) : {};
      const isExpected = this.signatures.isExpected(call.site, [name]);
      if (isExpected && (!loose?.from || directSource(parent!, call, place))) {
        this.give(frame, [place]);
        continue;
      }
      if (isUnknown && !loose?.from) return;
      const link = loose?.from
        ? { ...loose, doubt: isRequired ? loose.doubt : "the argument may have been left out" }
        : { from: parent && occurrence(parent.call, "passed", place, {}) };
      const seen = occurrence(call, "given", place, link);
      seen.isImplicit = !isRequired || !loose?.from;
      if (loose?.from) frame.given.push(seen);
      if (link.from && isRequired) link.from.isUsed = true;
      this.publish(seen);
    }
  }

  /** A callback's caller may have ended, and so may a function that returned a promise. */
  private callerOf(call: TraceCall): Frame | undefined {
    let up = call.parent;
    for (let count = 0; up && count < MAX_ENDED_CALLERS; up = up.parent, count++) {
      const frame = this.frames.get(up.index);
      if (frame) return frame;
    }
    return undefined;
  }

  private publish(seen: Occurrence): void {
    this.sources.add(seen);
    if (this.search.isStart(seen)) this.starts[rankOf(seen)] = seen;
  }
}

/** A use of the value itself, or of a string made of it, comes before a string that only mentions it. */
function rankOf({ isImplicit, role, place, origin }: Occurrence): number {
  if (isImplicit) return role === "given" ? (origin.role === "passed" ? 5 : 3) : 4;
  if (origin.isImplicit && isBare(place) && !place.isPart) return 2;
  // An `undefined` is somewhere in any run, so a string that shows one is the better lead.
  return origin.place.isPart && !String(place.value).includes("undefined") ? 1 : 0;
}

/** Stands for the code outside any function, where a field may be written too. */
function topLevel({ thread, request, site, time, level }: TraceNote): TraceCall {
  return {
    id: 0,
    index: -1,
    thread,
    request,
    parent: undefined,
    depth: 0,
    site: {
      id: -1,
      name: site?.name || "top level",
      file: site?.file ?? "",
      line: site?.line ?? 0,
    },
    level,
    start: time,
    end: time,
    outcome: "returned",
    suspended: false,
    args: {},
    receiver: undefined,
    value: undefined,
  };
}
