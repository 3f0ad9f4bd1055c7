import type { Job } from "../job.js";
import type { Identity } from "../names/identity.js";
import { globVerdict, type Glob } from "./globs.js";
import type { Matcher } from "./matcher.js";

type Place = Pick<Identity, "file" | "dependency" | "helper">;

/** Which code may be touched at all, by globs and `--deps`. */
export class Reach {
  private readonly hits = new Map<string, Glob[]>();

  constructor(
    private readonly job: Job,
    private readonly globs: Glob[],
    private readonly weavesDependencies: boolean,
    private readonly matcher: Matcher,
  ) {
    // A glob that names this file has matched, even if the file has no function of the user's.
    for (const glob of this.globsAt(job.path)) matcher.note(glob, false);
  }

  /** Why code from this place is left alone, if it is. */
  barrier(place: Place): string | undefined {
    const isForeign = this.isForeign(place);
    const kind = place.dependency ? "a dependency" : "a compiler's helper";
    const foreign = isForeign ? `${kind} (see --deps)` : undefined;
    if (this.globs.length === 0) return foreign;
    const hits = this.globsAt(place.file);
    for (const glob of hits) this.matcher.note(glob, isForeign);
    return globVerdict(this.globs, hits) ?? foreign;
  }

  isForeign({ dependency, helper }: Place): boolean {
    return !this.weavesDependencies && (dependency || helper);
  }

  private globsAt(file: string): Glob[] {
    let hits = this.hits.get(file);
    if (hits === undefined) {
      const paths = [file, this.job.path, this.job.displayPath];
      hits = this.globs.filter(({ test }) => paths.some(test));
      this.hits.set(file, hits);
    }
    return hits;
  }
}
