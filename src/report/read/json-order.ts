/** Puts a thread's lines in order of time. A condition writes a request's lines only once it holds. */
import { LineFlag, type IndexedLine, type LineIndex } from "./line-index.js";

/** How many lines are read ahead. */
export const WINDOW = 8192;
/** `start` and `ms` are each rounded to the microsecond. */
const ROUNDING = 0.005;

/** A line that lies too far after its call's start for reading ahead to find it in time. */
export interface LongLine {
  line: IndexedLine;
  /** It lies too far after its call's end as well. */
  isLate: boolean;
}

const byPlace = (a: IndexedLine, b: IndexedLine): number => a.place - b.place;

/**
 * Gives the lines in batches, and shows each that has an id to `onSight` well before its turn.
 * A batch's lines are used again once the next is asked for, or they would fill the old heap.
 */
export function* inOrderOfEnds(
  index: LineIndex,
  longLines: ReadonlyMap<number, LongLine>,
  onSight: (line: IndexedLine) => void,
): Generator<IndexedLine[]> {
  let time = -Infinity;
  let isSorted = true;

  /** Gives a line a time to sort by, which keeps it behind the one before if it may have been. */
  function place(line: IndexedLine): IndexedLine {
    const isBack = line.end + (line.id > 0 && line.flags & LineFlag.exact ? ROUNDING : 1) < time;
    if (isBack) isSorted = false;
    if (isBack || line.end > time) time = line.end;
    line.place = time;
    return line;
  }

  /** Copies, since a play may move a line's times. */
  const long = new Map([...longLines].map(([id, { line }]) => [id, line.copy()]));
  long.forEach(onSight);
  const late = [...long.values()].filter(({ id }) => longLines.get(id)!.isLate).map(place);
  late.sort(byPlace).reverse();

  const ahead: IndexedLine[] = [];
  function takeAllBut(kept: number): IndexedLine[] {
    if (!isSorted) ahead.sort(byPlace);
    const lines = ahead.splice(0, ahead.length - kept);
    isSorted = ahead.length === 0 || ahead.at(-1)!.place <= time;
    const until = kept > 0 ? lines.at(-1)!.place : Infinity;
    const due: IndexedLine[] = [];
    while (late.length > 0 && late.at(-1)!.place <= until) due.push(late.pop()!);
    return due.length > 0 ? due.concat(lines).sort(byPlace) : lines;
  }

  const spare: IndexedLine[] = [];
  for (const batch of index.batches(spare)) {
    for (const line of batch) {
      const known = longLines.get(line.id);
      if (!known?.isLate) ahead.push(place(known ? long.get(line.id)! : line));
      if (!known && line.id > 0) onSight(line);
    }
    if (ahead.length <= 1.5 * WINDOW) continue;
    const lines = takeAllBut(WINDOW);
    yield lines;
    for (const line of lines) spare.push(line);
  }
  yield takeAllBut(0);
}
