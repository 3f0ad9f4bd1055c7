import type { Spinner } from "yocto-spinner";
import type { Config } from "../config/types.js";
import { stderr } from "./streams.js";
import { count } from "./terminal.js";

const DELAY_MS = 500;

/** Shows a spinner on a terminal, once `work` has taken long enough to need one. */
export async function withProgress<T>(
  { quiet }: Config,
  verb: string,
  work: (onProgress: (done: number, total: number) => void) => Promise<T>,
): Promise<T> {
  if (quiet || !stderr.isTTY) return work(() => {});
  let text = verb;
  let loading: Promise<void> | undefined;
  let spinner: Spinner | undefined;
  const timer = setTimeout(() => {
    loading = import("yocto-spinner").then(({ default: createSpinner }) => {
      spinner = createSpinner({ text, handleSignals: false }).start();
    });
  }, DELAY_MS);
  try {
    return await work((done, total) => {
      text = `${verb} ${count(done)} of ${count(total, "file")}`;
      if (spinner !== undefined) spinner.text = text;
    });
  } finally {
    clearTimeout(timer);
    await loading;
    spinner?.stop();
  }
}
