/** A square matrix with `reach` diagonals on each side of the main one, and room for what pivoting fills in. */
export class BandedMatrix {
  readonly size: number;
  readonly reach: number;
  readonly entries: Float64Array;
  private readonly pivots: Int32Array;
  /** The last column that may be non-zero, by row. */
  private readonly ends: Int32Array;

  constructor(size: number, reach: number) {
    this.size = size;
    this.reach = reach;
    this.entries = new Float64Array(size * (3 * reach + 1));
    this.pivots = new Int32Array(size);
    this.ends = new Int32Array(size);
  }

  indexOf(row: number, column: number): number {
    return row * 3 * this.reach + this.reach + column;
  }

  /** Replaces the entries by their LU factors, with partial pivoting. A singular matrix solves to non-finite values. */
  factor(): void {
    const { size, reach, entries, pivots, ends } = this;
    const stride = 3 * reach;
    for (let k = 0; k < size; k++) ends[k] = Math.min(size - 1, k + reach);
    for (let k = 0; k < size; k++) {
      const last = Math.min(size - 1, k + reach);
      const top = k * stride + reach;
      let best = k;
      for (let i = k + 1; i <= last; i++) {
        if (Math.abs(entries[i * stride + reach + k]) > Math.abs(entries[best * stride + reach + k])) best = i;
      }
      pivots[k] = best;
      if (best !== k) this.swapRows(k, best);
      const end = ends[k];
      const inverse = 1 / entries[top + k];
      for (let i = k + 1; i <= last; i++) {
        const row = i * stride + reach;
        const multiplier = entries[row + k] * inverse;
        // Fill-in decays along a periodic band, and arithmetic on subnormal numbers is slow.
        entries[row + k] = Math.abs(multiplier) < 1e-100 ? 0 : multiplier;
        if (entries[row + k] === 0) continue;
        for (let j = k + 1; j <= end; j++) entries[row + j] -= multiplier * entries[top + j];
        if (ends[i] < end) ends[i] = end;
      }
    }
  }

  private swapRows(k: number, other: number): void {
    const { entries, ends } = this;
    const [first, second] = [this.indexOf(k, 0), this.indexOf(other, 0)];
    const end = Math.max(ends[k], ends[other]);
    for (let j = k; j <= end; j++) {
      const kept = entries[first + j];
      entries[first + j] = entries[second + j];
      entries[second + j] = kept;
    }
    ends[k] = ends[other] = end;
  }

  /** After `factor`: replaces the right-hand side by the solution. */
  solve(values: Float64Array): void {
    const { size, reach, entries, pivots, ends } = this;
    const stride = 3 * reach;
    for (let k = 0; k < size; k++) {
      const value = values[pivots[k]];
      values[pivots[k]] = values[k];
      values[k] = value;
      const last = Math.min(size - 1, k + reach);
      for (let i = k + 1; i <= last; i++) values[i] -= entries[i * stride + reach + k] * value;
    }
    for (let k = size - 1; k >= 0; k--) {
      const row = k * stride + reach;
      let rest = values[k];
      for (let j = ends[k]; j > k; j--) rest -= entries[row + j] * values[j];
      values[k] = rest / entries[row + k];
    }
  }
}
