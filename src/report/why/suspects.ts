/** Which of the values that a call had may have made it throw, or give a wrong result. */
import { field } from "../../trace/formats/render.js";
import { MASKED, UNDEFINED, type Snapshot } from "../../trace/records.js";
import type { TraceCall } from "../trace.js";
import { inputsAtThrow, inputsOf, UNNAMED, type Search } from "./follow-value.js";
import { isCommand } from "./function-names.js";
import { findIn, isBare, pathOf } from "./places.js";
import type { Signatures, Slot } from "./signatures.js";
import { isUndefined, targetOf, typeOf } from "./target.js";

/** Each is followed on its own, and costs as much as the value itself. */
const MAX_SUSPECTS = 6;

export interface Suspect extends Search {
  /** As the title of its path has it. */
  name: string;
  /** Why it may be at fault. An ordinary argument has none. */
  reason?: string | undefined;
}

const isEmpty = (value: Snapshot): boolean => value === null || isUndefined(value);

const isOddNumber = (value: Snapshot): boolean =>
  typeOf(value) === "number" && field(value, "value") !== "-0";

const showsMistake = (value: Snapshot): boolean =>
  typeof value === "string" &&
  value.length < 200 &&
  /.\b(undefined|NaN)\b|\b(undefined|NaN)\b.|\[object Object]/.test(value);

function isQuoted(value: Snapshot, message: string): boolean {
  const text = isUndefined(value) ? "undefined" : typeOf(value) ? field(value, "value") : value;
  if (text === undefined || (typeof text === "object" && text !== null) || text === "")
    return false;
  const escaped = String(text).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(`(?<![\\w.-])${escaped}(?!\\w|\\.\\d)`).test(message);
}

/** The likeliest first, and then the other arguments. */
export function suspectsOf(
  call: TraceCall,
  signatures: Signatures,
  lastCallee?: TraceCall,
): Suspect[] {
  const omittedNames = signatures.omittedFrom(call);
  const expected = omittedNames.filter((name) => signatures.isRequired(call.site, name));
  const inputs = {
    ...inputsOf(call),
    ...inputsAtThrow(call),
    ...Object.fromEntries(expected.map((name) => [name, UNDEFINED])),
  };
  const where = (is: (value: Snapshot) => boolean): Slot[] =>
    findIn(inputs, { is }).places.sort((a, b) => a.keys.length - b.keys.length);
  const given = (slots: Slot[], reason?: string): Suspect[] =>
    slots
      .filter(({ value }) => value !== MASKED)
      .map((slot) => ({
        name: pathOf(slot),
        reason,
        target: targetOf(slot.value),
        within: call,
        isStart: (seen) =>
          seen.call.index === call.index &&
          seen.role === "given" &&
          pathOf(seen.place) === pathOf(slot),
      }));
  const returned = (value: Snapshot, reason: string, callee?: TraceCall): Suspect => ({
    name: "a callee's result",
    reason,
    target: targetOf(value),
    within: call,
    isStart: ({ call: { index, parent, site }, role, place, isImplicit }) =>
      (callee ? index === callee.index : parent?.index === call.index) &&
      role === "returned" &&
      isBare(place) &&
      (!isImplicit || (!callee && !isCommand(site) && index === (lastCallee?.index ?? index))),
  });
  const optional = omittedNames.find((name) => !expected.includes(name));
  const isUnnamed = !call.site.params && call.thread.run === undefined;
  const omitted = (reason: string): Suspect[] =>
    optional || isUnnamed ? given([{ keys: [optional ?? UNNAMED], value: UNDEFINED }], reason) : [];

  function ofError(): Suspect[] {
    const message = String(field(call.value, "message") ?? JSON.stringify(call.value));
    const reason = "the error names it";
    const named = where((value) => isQuoted(value, message));
    const namedArguments = named.filter(({ keys }) => keys.length === 1);
    const empty = [UNDEFINED, null].filter((value) => isQuoted(value, message));
    const lastResult = lastCallee?.value === undefined ? UNDEFINED : lastCallee.value;
    return [
      ...given(
        namedArguments.filter(({ value }) => isEmpty(value)),
        reason,
      ),
      ...given(where(isOddNumber), "not a finite number"),
      ...given(signatures.unusualIn(call.site, inputs), "the calls that returned had none like it"),
      ...given(namedArguments, reason),
      ...empty.map((value) => returned(value, reason)),
      ...given(
        named.filter(({ keys, value }) => keys.length <= 3 || isEmpty(value)),
        reason,
      ),
      ...(empty.includes(UNDEFINED) ? omitted(reason) : []),
      ...given(where(showsMistake), "it looks like a mistake"),
      ...given(
        expected.map((name) => ({ keys: [name], value: UNDEFINED })),
        "it is missing",
      ),
      ...(lastCallee && isEmpty(lastResult)
        ? [returned(lastResult, "the throw came next", lastCallee)]
        : []),
    ];
  }

  function ofResult(): Suspect[] {
    const odd = [
      ...given(where(isOddNumber), "not a finite number"),
      ...given(where(showsMistake), "it looks like a mistake"),
    ];
    const isNegative = (value: Snapshot): boolean => typeof value === "number" && value < 0;
    if (isNegative(call.value ?? null))
      return [...odd, ...given(where(isNegative), "negative too")];
    if (findIn({ result: call.value ?? null }, { is: isOddNumber }).places.length === 0) return odd;
    const reason = "not a number";
    return [
      ...odd,
      ...(signatures.gotUndefined.has(call.site) ? [returned(UNDEFINED, reason)] : []),
      ...given(where(isUndefined), reason),
      ...omitted(reason),
    ];
  }

  const suspects = [
    ...(call.outcome === "threw" ? ofError() : ofResult()),
    ...given(
      Object.entries(inputs)
        .filter(([name]) => name !== "this")
        .map(([name, value]) => ({ keys: [name], value })),
    ),
  ];
  return suspects
    .filter(({ name }, at) => suspects.findIndex((other) => other.name === name) === at)
    .slice(0, MAX_SUSPECTS);
}
