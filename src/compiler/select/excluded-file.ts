import { matchKey } from "../../config/criteria.js";
import type { Job } from "../job.js";
import { compileGlobs, globVerdict } from "./globs.js";

/** Why a file is left out whatever it holds, if it is. Such a file need not even parse. */
export async function excludedFile(
  job: Pick<Job, "path" | "displayPath" | "options">,
): Promise<{ reason: string; matched: string[] } | undefined> {
  const globs = await compileGlobs(job.options);
  const hits = globs.filter(({ test }) => test(job.path) || test(job.displayPath));
  if (!hits.some(({ excludes }) => excludes)) return undefined;
  return { reason: globVerdict(globs, hits)!, matched: hits.map(matchKey) };
}
