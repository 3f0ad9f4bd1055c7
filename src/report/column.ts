type Numbers = Uint8Array | Int32Array | Float64Array;

/** One number for each call, in a typed array that grows. A million objects would take far more. */
export class Column<Values extends Numbers> {
  private values: Values;

  constructor(private readonly Type: new (length: number) => Values) {
    this.values = new Type(1024);
  }

  get(index: number): number {
    return this.values[index] ?? 0;
  }

  set(index: number, value: number): void {
    this.reserve(index + 1);
    this.values[index] = value;
  }

  /** The first `length` numbers, not copied. */
  head(length: number): Values {
    this.reserve(length);
    return this.values.subarray(0, length) as Values;
  }

  private reserve(length: number): void {
    if (length <= this.values.length) return;
    const grown = new this.Type(Math.ceil(length * 1.5));
    grown.set(this.values);
    this.values = grown;
  }
}
