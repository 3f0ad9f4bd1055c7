import { counted, plainText, renderSnapshot } from "../../trace/formats/render.js";
import {
  BOLD,
  DIM,
  GREEN,
  outcome,
  sourceLocation,
  RED,
  signature,
  type Paint,
} from "../../trace/formats/text.js";
import type { Snapshot } from "../../trace/records.js";
import type { TraceCall } from "../trace.js";
import { differOnlyInCut, normalize, firstChange, type ValueChange } from "./compare-values.js";
import type { Divergence } from "./find-divergence.js";
import { argumentsOf, type CompareOptions, type Run } from "./read-run.js";

/** A longer path shows this many callers at each end. */
const PATH_END = 8;

const unpainted: Paint = (_, text) => text;

/** The lines that say how the runs diverge: a sentence, the path down, both calls, the changed value. */
export async function describeDivergence(
  divergence: Divergence,
  runs: [Run, Run],
  options: CompareOptions,
  paint: Paint,
  noun: string,
): Promise<string[]> {
  const path: number[] = [];
  for (let call = divergence.caller; call >= 0; call = runs[0].parent[call]!) path.push(call);
  const hidden = path.reverse().splice(PATH_END, Math.max(0, path.length - 2 * PATH_END)).length;
  const [a, ...callers] = await lookUp(runs[0], [divergence.a, ...path]);
  const [b] = await lookUp(runs[1], [divergence.b]);

  const where = (call: TraceCall): string => paint(DIM, `  ${sourceLocation(call.site)}`);
  const bars = (depth: number): string => paint(DIM, "│ ".repeat(depth));
  const lines = callers.map(
    (call, depth) => `  ${bars(depth)}${signature(call!, paint)}${where(call!)}`,
  );
  if (hidden > 0)
    lines.splice(PATH_END, 0, `  ${bars(PATH_END)}… ${counted(hidden, "more caller")}`);

  const side = (color: number, sign: string, call: TraceCall | undefined): string =>
    `${paint(color, sign)} ${bars(path.length)}` +
    (call
      ? paint(color, signature(call, unpainted) + outcome(call, unpainted)) + where(call)
      : paint(DIM, "(no call)"));
  lines.push(side(RED, "-", a), side(GREEN, "+", b));

  const change = a && b && changeOf(divergence.kind, a, b, options);
  const show = (value: Snapshot | undefined): string =>
    value === undefined ? "(nothing)" : renderSnapshot(value, "source", 1000);
  if (change)
    lines.push(
      "",
      `  ${plainText(change.path)}: ${paint(RED, show(change.a))} → ${paint(GREEN, show(change.b))}`,
    );
  return [
    paint(BOLD, `The ${noun} part where ${plainText(sentence(divergence.kind, a, b))}.`),
    "",
    ...lines,
  ];
}

/** Plays the trace again for the values of a few calls. */
async function lookUp({ trace, table }: Run, rows: number[]): Promise<(TraceCall | undefined)[]> {
  const found = new Map<number, TraceCall | undefined>(rows.map((row) => [row, undefined]));
  const start = (call: TraceCall): unknown =>
    found.has(table.rowOf(call)) && found.set(table.rowOf(call), call);
  await trace.play({ start }, { values: true });
  return rows.map((row) => found.get(row));
}

function sentence(
  kind: Divergence["kind"],
  a: TraceCall | undefined,
  b: TraceCall | undefined,
): string {
  if (!a || !b) return `only the ${a ? "first" : "second"} calls ${(a ?? b)!.site.name}`;
  const { name } = a.site;
  if (kind === "callee") return `the first calls ${name} and the second calls ${b.site.name}`;
  if (kind === "arguments") return `${name} gets other arguments`;
  if (a.outcome === b.outcome)
    return `${name} ${a.outcome === "threw" ? "throws another error" : "returns another result"}`;
  const verbs = { returned: "returns", threw: "throws", open: "never ends" };
  return `${name} ${verbs[a.outcome]} in the first and ${verbs[b.outcome]} in the second`;
}

function changeOf(
  kind: Divergence["kind"],
  a: TraceCall,
  b: TraceCall,
  options: CompareOptions,
): ValueChange | undefined {
  const compare = (
    x: Snapshot | undefined,
    y: Snapshot | undefined,
    path: string,
  ): ValueChange | undefined =>
    differOnlyInCut(x, y)
      ? undefined
      : firstChange(normalize(x, options.ignored), normalize(y, options.ignored), path);
  if (kind === "outcome" && a.outcome === b.outcome)
    return compare(a.value, b.value, a.outcome === "threw" ? "error" : "result");
  if (kind !== "arguments") return undefined;
  const [ours, theirs] = [argumentsOf(a, options), argumentsOf(b, options)];
  const longer = ours.length < theirs.length ? theirs : ours;
  const changes = longer.map(([name], at) => compare(ours[at]?.[1], theirs[at]?.[1], name));
  return changes.find(Boolean) ?? compare(a.receiver, b.receiver, "this");
}
