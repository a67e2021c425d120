/** The error function, to a few units in the last place. */
export function erf(x: number): number {
  if (Math.abs(x) >= 6) return Math.sign(x);
  // This series has terms of one sign, so nothing cancels.
  let term = x;
  let total = x;
  for (let k = 1; Math.abs(term) > 1e-17 * Math.abs(total); k++) {
    term *= (2 * x * x) / (2 * k + 1);
    total += term;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * total;
}
