export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The squared length of several arrays taken as one. */
export const sumOfSquares = (arrays: readonly Float64Array[]): number =>
  arrays.reduce((total, values) => total + dot(values, values), 0);

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** base + Σ weights[k]·terms[k], as a new array. Terms shorter than the base leave its tail as it is. */
export function combine(base: Float64Array, weights: readonly number[], terms: readonly Float64Array[]): Float64Array {
  const result = base.slice();
  for (let k = 0; k < weights.length; k++) if (weights[k] !== 0) addScaled(result, weights[k], terms[k]);
  return result;
}

function addScaled(result: Float64Array, weight: number, term: Float64Array): void {
  for (let i = 0; i < term.length; i++) result[i] += weight * term[i];
}

/** (a − b) / divisor. */
export function differenceQuotient(a: Float64Array, b: Float64Array, divisor: number): Float64Array {
  const result = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = (a[i] - b[i]) / divisor;
  return result;
}

export const clamp = (value: number, lowest: number, highest: number): number =>
  Math.min(highest, Math.max(lowest, value));

export function average(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total / values.length;
}

/** Entry by entry. */
export function times(a: Float64Array, b: Float64Array, factor = 1): Float64Array {
  const result = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = factor * a[i] * b[i];
  return result;
}
