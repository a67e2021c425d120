/** Backward elimination (Hassibi and Stork 1993): again and again, removes what the rest can best make up for. */

/** A function's coefficients, and for each the error allowed at its unit. */
export interface Budgeted {
  readonly coefficients: Float64Array;
  readonly budgets: Float64Array;
}

/**
 * Setting a coefficient c to zero costs c² over its entry on the diagonal of M⁻¹. Each removal is a step of Cholesky's
 * factorisation of M⁻¹, pivoted by that cost. Returns places among the suspects, each of which has `group` entries.
 * `cost` is the error over its budget, and `jump` the change of the first function.
 */
export function eliminate(
  inverse: Float64Array,
  kept: readonly Budgeted[],
  entries: readonly number[],
  group: number,
  least: number,
  most: number,
): { gone: number[]; cost: number; jump: number } {
  const m = entries.length;
  const diagonal = Float64Array.from(entries, (_, a) => inverse[a * m + a]);
  const values = kept.map(({ coefficients }) => Float64Array.from(entries, (i) => coefficients[i]));
  const costOf = (a: number): number => {
    let total = 0;
    for (let f = 0; f < kept.length; f++) total += (values[f][a] / kept[f].budgets[entries[a]]) ** 2;
    return diagonal[a] > 0 ? total / diagonal[a] : Number.MAX_VALUE / group;
  };
  const columns: Float64Array[] = [];
  const left = new Set(Array(m / group).keys());
  const gone: number[] = [];
  let [spent, jump] = [0, 0];
  while (left.size > 0 && gone.length < most) {
    let [cheapest, price] = [-1, Number.POSITIVE_INFINITY];
    for (const k of left) {
      let own = 0;
      for (let a = k * group; a < (k + 1) * group; a++) own += costOf(a);
      if (own < price || cheapest < 0) [cheapest, price] = [k, own];
    }
    if (!(spent + price <= 1) && gone.length >= least) break;
    left.delete(cheapest);
    gone.push(cheapest);
    for (let a = cheapest * group; a < (cheapest + 1) * group && diagonal[a] > 0; a++) {
      spent += costOf(a);
      jump += values[0][a] ** 2 / diagonal[a];
      const column = inverse.slice(a * m, (a + 1) * m);
      for (const earlier of columns) {
        const factor = earlier[a];
        for (let b = 0; b < m; b++) column[b] -= factor * earlier[b];
      }
      const pivot = Math.sqrt(diagonal[a]);
      for (let b = 0; b < m; b++) column[b] /= pivot;
      for (const own of values) {
        const factor = own[a] / pivot;
        for (let b = 0; b < m; b++) own[b] -= factor * column[b];
      }
      for (let b = 0; b < m; b++) diagonal[b] -= column[b] ** 2;
      columns.push(column);
    }
  }
  return { gone, cost: Math.sqrt(spent), jump: Math.sqrt(jump) };
}
