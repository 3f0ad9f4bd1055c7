/** What a test's names stand for in a request and in a call, live or read back. */
import { matchesFunction, type PatternTarget } from "../function-pattern.js";
import { append, each, some } from "../intrinsics.js";
import { UNDEFINED, type CallRecord, type RequestRecord } from "../records.js";
import { methodAndPath } from "../routes.js";
import { isOutcome, REQUEST, THROWN, type Clause, type Path } from "./condition.js";
import { atLeast, evaluate } from "./evaluate.js";
import { readSnapshot, type Reading } from "./read-snapshot.js";

/** The clauses about a function or, with none given, about requests. */
export function clausesOn(clauses: readonly Clause[], target?: PatternTarget): Clause[] {
  const found: Clause[] = [];
  each(clauses, (clause) => {
    const { subject } = clause;
    if (subject === REQUEST ? !target : target && matchesFunction(subject, target))
      append(found, clause);
  });
  return found;
}

function requestField(request: RequestRecord, name: string, now: number): Reading {
  const { outcome, start } = request;
  if (name === "method" || name === "path") return methodAndPath(request)[name] ?? UNDEFINED;
  if (name === "name" || name === "kind" || name === "query" || name === "traceId")
    return request[name] ?? UNDEFINED;
  if (outcome === "open") return name === "ms" ? atLeast(now - start) : undefined;
  if (name === "ms") return request.end - start;
  if (name === "threw" || name === "aborted") return outcome === name;
  return (name === THROWN ? request.error : request[name as "status" | "route"]) ?? UNDEFINED;
}

/** Of an open request, only what is settled by `now` counts. */
export const holdsForRequest = (
  clauses: readonly Clause[],
  request: RequestRecord,
  now: number,
): boolean =>
  some(clauses, ({ test }) =>
    evaluate(test, ({ root, keys }) => readSnapshot(requestField(request, root, now), keys)),
  );

/**
 * `readValue` follows a path into a parameter, `this`, the result or the error, and is asked only
 * about one that exists. `now` is the call's end, if it has ended.
 */
export function holdsForCall(
  clauses: readonly Clause[],
  { outcome, start }: CallRecord,
  now: number,
  readValue: (path: Path) => Reading,
): boolean {
  function read(path: Path): Reading {
    const { root, keys } = path;
    if (!isOutcome(path)) return readValue(path);
    if (root === "ms")
      return readSnapshot(outcome === "open" ? atLeast(now - start) : now - start, keys);
    if (outcome === "open") return undefined;
    if (root === "threw") return outcome === "threw";
    // A call that threw has no result, not even `undefined`.
    if (root === "result") return outcome === "threw" ? undefined : readValue(path);
    return outcome === "threw" ? readValue(path) : UNDEFINED;
  }
  return some(clauses, ({ test }) => evaluate(test, read));
}
