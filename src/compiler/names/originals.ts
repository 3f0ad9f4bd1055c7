import type { SourceFile } from "../job.js";
import type { BuiltText } from "../map/built-text.js";
import type { InputMap } from "../map/input-map.js";
import { NONE } from "../map/segments.js";
import { Lines } from "../parse/lines.js";
import type { Origin } from "./identity.js";
import { printable } from "./printable.js";
import { tidySource } from "./tidy-source.js";

/** A place in an original source's text. */
export interface Spot {
  text: string;
  at: number;
}

interface OriginalFile {
  file: string;
  dependency: boolean;
  text: string | undefined;
  lines?: Lines;
}

const LONGEST_PATH = 240;
const FEWEST_PINNED = 4;

export const isInNodeModules = (path: string): boolean => /(?:^|\/)node_modules\//.test(path);

/** Looks through a map, from offsets in the built file to what stood there before the build. */
export class Originals {
  readonly files: readonly OriginalFile[];
  private sourcesWithColumns: Set<number> | undefined;

  constructor(
    private readonly map: InputMap,
    private readonly built: BuiltText,
    source: SourceFile,
  ) {
    this.files = map.sources.map(({ url, content, ignored }) => {
      const file = (url && tidySource(url, map.url, source)) || source.path;
      return {
        file: printable(file, LONGEST_PATH),
        dependency: ignored || isInNodeModules(file),
        text: content?.replace(/^\uFEFF/, ""),
      };
    });
  }

  /** The mapped segment that starts exactly here. */
  startingAt(offset: number): number {
    const { line, column } = this.built.locate(offset);
    const segment = this.mapped(this.map.segments.covering(line, column));
    return segment !== NONE && this.map.segments.column(segment) === column ? segment : NONE;
  }

  /** The mapped segment that this offset falls under. */
  covering(offset: number): number {
    const { line, column } = this.built.locate(offset);
    return this.mapped(this.map.segments.covering(line, column));
  }

  /** The first mapped segment that starts in this range. */
  firstIn(start: number, end: number): number {
    const stop = this.from(end);
    for (let segment = this.from(start); segment < stop; segment++) {
      if (this.mapped(segment) !== NONE) return segment;
    }
    return NONE;
  }

  /**
   * Whether this code has many segments that all lead to one place, as code that a compiler adds
   * does. That says nothing of a source that is mapped only by lines.
   */
  isPinned(start: number, end: number): boolean {
    const { segments } = this.map;
    const first = this.from(start);
    const stop = this.from(end);
    if (stop - first < FEWEST_PINNED || this.mapped(first) === NONE) return false;
    for (let segment = first + 1; segment < stop; segment++) {
      if (!this.isOnSameLine(first, segment)) return false;
      if (segments.originalColumn(segment) !== segments.originalColumn(first)) return false;
    }
    return (this.sourcesWithColumns ??= this.findSourcesWithColumns()).has(segments.source(first));
  }

  nameOf(segment: number): string | undefined {
    const name = this.map.segments.name(segment);
    return name === NONE ? undefined : this.map.names[name];
  }

  originOf(segment: number): Origin {
    const { segments } = this.map;
    const { file, dependency } = this.files[segments.source(segment)]!;
    const line = segments.originalLine(segment) + 1;
    return { file, line, column: segments.originalColumn(segment) + 1, dependency };
  }

  /** Where the segment leads, if the map has that source's text and the place is in it. */
  spotOf(segment: number): Spot | undefined {
    if (segment === NONE) return undefined;
    const { segments } = this.map;
    const original = this.files[segments.source(segment)]!;
    const { text } = original;
    if (text === undefined) return undefined;
    const { starts } = (original.lines ??= new Lines(text));
    const line = segments.originalLine(segment);
    if (line >= starts.length) return undefined;
    const at = starts[line]! + segments.originalColumn(segment);
    return at < (starts[line + 1] ?? text.length) ? { text, at } : undefined;
  }

  private findSourcesWithColumns(): Set<number> {
    const { segments } = this.map;
    const found = new Set<number>();
    for (let segment = 1; segment < segments.count; segment++) {
      const moves = segments.originalColumn(segment) !== segments.originalColumn(segment - 1);
      if (moves && this.isOnSameLine(segment - 1, segment)) found.add(segments.source(segment));
    }
    return found;
  }

  private isOnSameLine(a: number, b: number): boolean {
    const { segments } = this.map;
    return (
      segments.source(a) === segments.source(b) &&
      segments.originalLine(a) === segments.originalLine(b)
    );
  }

  private from(offset: number): number {
    const { line, column } = this.built.locate(offset);
    return this.map.segments.from(line, column);
  }

  private mapped(segment: number): number {
    return segment !== NONE && this.map.segments.source(segment) !== NONE ? segment : NONE;
  }
}
