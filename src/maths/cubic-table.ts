/** Pieces for each unit of the argument. The error is then 2.5e-9 of the fourth derivative. */
const PIECES = 32;

/** A smooth function of x ≥ 0 for hot loops: by cubic Hermite interpolation up to `end`, and by itself beyond. */
export class CubicTable {
  readonly #f: (x: number) => number;
  readonly #end: number;
  readonly #coefficients: Float64Array;

  constructor(f: (x: number) => number, slope: (x: number) => number, end: number) {
    this.#f = f;
    this.#end = end;
    this.#coefficients = new Float64Array(4 * PIECES * end);
    for (let k = 0; k < PIECES * end; k++) {
      const [from, to] = [k / PIECES, (k + 1) / PIECES];
      const [rise, first, last] = [f(to) - f(from), slope(from) / PIECES, slope(to) / PIECES];
      this.#coefficients.set([f(from), first, 3 * rise - 2 * first - last, first + last - 2 * rise], 4 * k);
    }
  }

  at(x: number): number {
    if (!(x < this.#end)) return this.#f(x);
    const c = this.#coefficients;
    const piece = (x * PIECES) | 0;
    const r = x * PIECES - piece;
    return c[4 * piece] + r * (c[4 * piece + 1] + r * (c[4 * piece + 2] + r * c[4 * piece + 3]));
  }
}
