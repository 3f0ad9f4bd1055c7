const LINE_BREAK = /\r\n?|[\n\u2028\u2029]/g;

/** Turns offsets into lines and columns, both from 0, as JavaScript counts them. */
export class Lines {
  readonly starts: number[] = [0];

  constructor(text: string) {
    LINE_BREAK.lastIndex = 0;
    while (LINE_BREAK.test(text)) this.starts.push(LINE_BREAK.lastIndex);
  }

  locate(offset: number): { line: number; column: number } {
    let low = 0;
    let high = this.starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low, column: offset - this.starts[low]! };
  }
}
