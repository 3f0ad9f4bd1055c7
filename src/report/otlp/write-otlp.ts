import type { Output } from "../output.js";
import type { Trace } from "../trace.js";
import type { SpanSettings } from "./settings.js";
import { forEachBatch } from "./span-batches.js";

/** One export request on one line, which is valid both as JSON and as JSON Lines. */
export async function writeOtlp(
  trace: Trace,
  settings: SpanSettings,
  output: Output,
): Promise<void> {
  let separator = "";
  output.write('{"resourceSpans":[');
  await forEachBatch(trace, settings, ({ json }) => {
    output.write(separator + json);
    separator = ",";
    return output.drain();
  });
  output.write("]}\n");
}
