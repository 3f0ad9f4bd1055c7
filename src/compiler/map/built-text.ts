import type { Lines } from "../source-file.js";
import type { Position } from "./segments.js";

/** A built file's lines and columns as a map counts them, from 0 and after any byte-order mark. */
export class BuiltText {
  readonly lineCount: number;
  private readonly firstColumn: number;

  /** `lines` may be those of a longer text that starts with `code`. */
  constructor(
    readonly code: string,
    private readonly lines: Lines,
  ) {
    this.lineCount = lines.locate(code.length).line + 1;
    this.firstColumn = code.startsWith("\uFEFF") ? 1 : 0;
  }

  startOf(line: number): number {
    return line === 0 ? this.firstColumn : this.lines.starts[line]!;
  }

  /** The first offset that is not on this line. The end of the file is on the last one. */
  endOf(line: number): number {
    return line + 1 < this.lineCount ? this.lines.starts[line + 1]! : this.code.length + 1;
  }

  locate(offset: number): Position {
    const position = this.lines.locate(offset);
    if (position.line === 0) position.column = Math.max(position.column - this.firstColumn, 0);
    return position;
  }
}
