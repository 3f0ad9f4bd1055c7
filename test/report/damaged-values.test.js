import fc from "fast-check";
import { expect, test } from "vitest";
import { call, diff, jsonOf, report, saved } from "./support.js";

const TYPES =
  "cut Error undefined number symbol RegExp text bigint function Map Set TypedArray Date";
const KEYS = "$type $class $more $id value size name message stack cause errors atThrow toString";

/** JSON that uses a snapshot's own keys in every wrong way. */
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, true, 0, 3, -1, "", "text", "… (x more)"),
    fc.array(tie("value"), { maxLength: 3 }),
    tie("fields"),
    fc
      .tuple(fc.constantFrom(...TYPES.split(" ")), tie("fields"))
      .map(([$type, fields]) => ({ ...fields, $type })),
  ),
  fields: fc.dictionary(fc.constantFrom(...KEYS.split(" ")), tie("value"), { maxKeys: 4 }),
}));

function traceOf(seed) {
  const values = fc.sample(value, { seed, numRuns: 1500 });
  const calls = values.map((value, at) =>
    call("f" + at, at, at + 0.5, { args: { value }, [at % 2 ? "result" : "error"]: value }),
  );
  return saved(jsonOf(calls), "run.jsonl");
}

test.each(["tree", "compact", "perfetto", "otlp"])(
  "values that were edited out of shape lose no call in %s",
  async (format) => {
    const { text } = await report(traceOf(1), { format });
    expect(text).toContain("f1499");
  },
);

test("diff compares them", async () => {
  expect(await diff(traceOf(1), traceOf(1))).toMatchObject({ areSame: true });
  expect(await diff(traceOf(1), traceOf(2))).toMatchObject({ areSame: false });
});
