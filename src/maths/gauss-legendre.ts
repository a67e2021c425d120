export interface Rule {
  /** Ascending, in (0, 1). */
  readonly nodes: Float64Array;
  /** They add up to 1. */
  readonly weights: Float64Array;
}

/** From the asymptotic guess, Newton's method doubles three digits to all sixteen within this many steps. */
const NEWTON_STEPS = 5;

const known = new Map<number, Rule>();

/** The rule that integrates polynomials below degree 2·count exactly. */
export function gaussLegendre(count: number): Rule {
  let rule = known.get(count);
  if (rule) return rule;
  rule = { nodes: new Float64Array(count), weights: new Float64Array(count) };
  for (let k = 0; k < count; k++) {
    let x = -Math.cos((Math.PI * (k + 0.75)) / (count + 0.5));
    let slope = 0;
    for (let step = 0; step < NEWTON_STEPS; step++) {
      let before = 1;
      let value = x;
      for (let n = 2; n <= count; n++) {
        const next = ((2 * n - 1) * x * value - (n - 1) * before) / n;
        before = value;
        value = next;
      }
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    rule.nodes[k] = (1 + x) / 2;
    rule.weights[k] = 1 / ((1 - x * x) * slope * slope);
  }
  known.set(count, rule);
  return rule;
}
