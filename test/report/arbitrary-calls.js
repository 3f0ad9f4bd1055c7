import fc from "fast-check";
import { call, error } from "./support.js";

/** Any run that a program could have: calls nest, overlap, outlive their callers or never end. */
export const arbitraryCalls = fc
  .array(
    fc.record({
      action: fc.constantFrom("start", "start", "end", "throw"),
      name: fc.constantFrom("a", "b", "c"),
      pick: fc.nat(),
      gap: fc.integer({ min: 1, max: 9 }),
      text: fc.string({ unit: "binary", maxLength: 4 }),
    }),
    { maxLength: 40, size: "max" },
  )
  .map((steps) => {
    const [roots, all, open] = [[], [], []];
    let time = 0;
    for (const { action, name, pick, gap, text } of steps) {
      time += gap;
      if (action === "start" || open.length === 0) {
        const started = call(name, time, null, { args: { text }, async: true });
        const callers = pick % 5 === 0 ? all : open;
        (callers[pick % (callers.length + 1)]?.callees ?? roots).push(started);
        all.push(started);
        open.push(started);
      } else {
        const ending = action === "throw" ? { error: error(text) } : { result: text };
        Object.assign(open.splice(pick % open.length, 1)[0], { end: time }, ending);
      }
    }
    const expected = all.map((made) => ({
      name: made.name,
      parent: roots.includes(made)
        ? undefined
        : all.findIndex(({ callees }) => callees.includes(made)),
      start: made.start,
      end: made.end ?? time,
      outcome: made.end === null ? "open" : made.error ? "threw" : "returned",
      args: made.args,
      value: made.error ?? made.result,
    }));
    return { roots, expected };
  })
  .filter(({ roots }) => roots.length > 0);

export const forAnyRun = (check) =>
  fc.assert(fc.asyncProperty(arbitraryCalls, check), { seed: 6, numRuns: 60, endOnFailure: true });
