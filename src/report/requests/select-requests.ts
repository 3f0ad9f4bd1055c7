/** `--request` and `--when`, which keep requests and call trees whole. */
import { LogweaveError } from "../../diagnostics/diagnostic.js";
import * as problems from "../../diagnostics/request-problems.js";
import { THROWN, type Clause, type Path } from "../../trace/conditions/condition.js";
import { clausesOn, holdsForCall, holdsForRequest } from "../../trace/conditions/match.js";
import { parseCondition } from "../../trace/conditions/parse-condition.js";
import { readSnapshot, type Reading } from "../../trace/conditions/read-snapshot.js";
import { counted, field } from "../../trace/formats/render.js";
import { matchesGlob } from "../../trace/function-pattern.js";
import { UNDEFINED } from "../../trace/records.js";
import { methodAndPath, routeName } from "../../trace/routes.js";
import { Column } from "../column.js";
import { filterTrace, perSite } from "../filter-trace.js";
import { endingOpenCalls, type Trace, type TraceCall, type TraceRequest } from "../trace.js";

const NAMED = 1;
const HOLDS = 2;

export function readCondition(text: string): readonly Clause[] {
  const { clauses, fault } = parseCondition(text);
  if (!fault) return clauses;
  const excerpt = { text, at: fault.column - 1 };
  throw new LogweaveError(problems.badCondition({ excerpt }, fault.column, fault.message), 2);
}

/** The route is known only once the request has ended. */
export function matchesRequest(pattern: string, request: TraceRequest): boolean {
  const { id, name, query, traceId } = request;
  if (pattern === `${id}` || pattern === `#${id}` || pattern === traceId) return true;
  const { method } = methodAndPath(request);
  const names = [name, routeName(request), ...(query ? [`${name}?${query}`] : [])];
  const glob = method && pattern.startsWith("/") ? `${method} ${pattern}` : pattern;
  return names.some((text) => matchesGlob(glob, text));
}

function valueAt({ args, receiver, value }: TraceCall, { root, keys }: Path): Reading {
  if (root === "this") return readSnapshot(receiver, keys);
  if (root === THROWN) return readSnapshot(value, keys);
  // What is `undefined` is not written, but neither is anything where values are off.
  const found = root === "result" ? value : field(args, root);
  return readSnapshot(found === undefined ? args && UNDEFINED : found, keys);
}

/** A request that is kept brings along those of other processes that have its trace id. */
export async function selectRequests(
  trace: Trace,
  patterns: readonly string[] | undefined,
  clauses: readonly Clause[] | undefined,
): Promise<Trace> {
  if (!patterns && !clauses) return trace;
  const onRequests = clausesOn(clauses ?? []);
  const clausesAt = perSite((site) => clausesOn(clauses ?? [], site));
  /** The index of each call's request, or else of its tree's root. */
  const owners = new Column(Int32Array);
  const marks = new Column(Uint8Array);
  const initial = (patterns ? 0 : NAMED) | (clauses ? 0 : HOLDS);
  const isChosen = (index: number): boolean => (marks.get(index) | initial) === (NAMED | HOLDS);
  /** For each trace id, the threads in which one of its requests is chosen. */
  const joined = new Map<string, Set<TraceRequest["thread"]>>();
  let chosen = 0;
  let undecided = 0;

  function mark(index: number, flag: number, request: TraceRequest | undefined): void {
    marks.set(index, marks.get(index) | flag);
    if (!isChosen(index)) return;
    chosen++;
    if (request?.traceId)
      joined.set(request.traceId, (joined.get(request.traceId) ?? new Set()).add(request.thread));
  }

  function start({ index, request, parent }: TraceCall): void {
    const tree = parent && !parent.request ? owners.get(parent.index) : index;
    owners.set(index, request ? request.index : tree);
  }

  function end(call: TraceCall): void {
    const own = clausesAt(call.site);
    if (own.length === 0) return;
    let isUnknown = false;
    const holds = holdsForCall(own, call, call.end, (path) => {
      const reading = valueAt(call, path);
      isUnknown ||= reading === undefined;
      return reading;
    });
    if (holds) mark(owners.get(call.index), HOLDS, call.request);
    else if (isUnknown) undecided++;
  }

  function endRequest(request: TraceRequest): void {
    const isNamed = patterns?.some((pattern) => matchesRequest(pattern, request));
    const holds = holdsForRequest(onRequests, request, request.end);
    mark(request.index, (isNamed ? NAMED : 0) | (holds ? HOLDS : 0), request);
  }

  const values = !!clauses && clauses.length > onRequests.length;
  await trace.play(endingOpenCalls({ start, end, endRequest }), { values });
  if (undecided > 0)
    trace.warnings.push(problems.conditionUndecided({}, counted(undecided, "call")));
  if (chosen === 0) trace.warnings.push(problems.noRequestSelected({}));

  function hasRequest({ index, traceId, thread }: TraceRequest): boolean {
    const threads = traceId === undefined ? undefined : joined.get(traceId);
    return isChosen(index) || (!!threads && !threads.has(thread));
  }
  const hasCall = ({ index, request }: TraceCall): boolean =>
    request ? hasRequest(request) : isChosen(owners.get(index));
  return filterTrace(trace, hasCall, hasRequest);
}
