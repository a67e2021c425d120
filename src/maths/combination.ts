/** Sums over the coordinates of many points. Four are taken in each pass, which spares most loads and stores. */

/** Adds Σ weights[j]·columns[j] to `sums`, from `first` up to `end`, term by term in their order. */
export function addColumns(
  sums: Float64Array,
  weights: Float64Array,
  columns: readonly Float64Array[],
  first = 0,
  end = sums.length,
): void {
  let j = 0;
  for (; j + 4 <= weights.length; j += 4) {
    const [a, b, c, d] = [weights[j], weights[j + 1], weights[j + 2], weights[j + 3]];
    if (a === 0 && b === 0 && c === 0 && d === 0) continue;
    const [w, x, y, z] = [columns[j], columns[j + 1], columns[j + 2], columns[j + 3]];
    for (let s = first; s < end; s++) sums[s] = sums[s] + a * w[s] + b * x[s] + c * y[s] + d * z[s];
  }
  for (; j < weights.length; j++) {
    const [a, x] = [weights[j], columns[j]];
    if (a !== 0) for (let s = first; s < end; s++) sums[s] += a * x[s];
  }
}

/** Takes Σ weights[j]·(columns[j] − centres[j])² from `sums`, term by term in their order. */
export function subtractSquares(
  sums: Float64Array,
  weights: Float64Array,
  columns: readonly Float64Array[],
  centres: Float64Array,
): void {
  const count = sums.length;
  let j = 0;
  for (; j + 4 <= weights.length; j += 4) {
    const [a, b, c, d] = [weights[j], weights[j + 1], weights[j + 2], weights[j + 3]];
    const [w, x, y, z] = [columns[j], columns[j + 1], columns[j + 2], columns[j + 3]];
    const [w0, x0, y0, z0] = [centres[j], centres[j + 1], centres[j + 2], centres[j + 3]];
    for (let s = 0; s < count; s++) {
      const p = w[s] - w0;
      const q = x[s] - x0;
      const r = y[s] - y0;
      const t = z[s] - z0;
      sums[s] = sums[s] - a * p * p - b * q * q - c * r * r - d * t * t;
    }
  }
  for (; j < weights.length; j++) {
    const [a, x, x0] = [weights[j], columns[j], centres[j]];
    for (let s = 0; s < count; s++) sums[s] -= a * (x[s] - x0) * (x[s] - x0);
  }
}
