/** The polynomials behind the elementary functions, lowest power first, derived here from their Taylor series. */

const TAYLOR_TERMS = 20;

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** The Chebyshev polynomials of the interval [low, high]. */
function chebyshev(low: number, high: number): number[][] {
  const [shift, slope] = [-(high + low) / (high - low), 2 / (high - low)];
  const polynomials = [[1], [shift, slope]];
  while (polynomials.length < TAYLOR_TERMS) {
    const [older, last] = polynomials.slice(-2);
    polynomials.push([...last, 0].map((c, k) => 2 * (shift * c + slope * (last[k - 1] ?? 0)) - (older[k] ?? 0)));
  }
  return polynomials;
}

/** Chebyshev economisation: nearly the best polynomial of its degree on [low, high]. */
function economise(taylor: (power: number) => number, degree: number, low: number, high: number): number[] {
  const basis = chebyshev(low, high);
  let series = Array.from({ length: TAYLOR_TERMS }, (_, power) => taylor(power));
  for (let top = TAYLOR_TERMS - 1; top > degree; top--) {
    const share = series[top] / basis[top][top];
    series = series.slice(0, top).map((c, k) => c - share * basis[top][k]);
  }
  return series;
}

/** exp r = 1 + r + r²·P(r) for |r| ≤ ½ log 2. */
export const EXP_SERIES: number[] = economise((k) => 1 / factorial(k + 2), 9, -0.3466, 0.3466);

/** sin r = r + r³·P(r²) for |r| ≤ π/4. */
export const SIN_SERIES: number[] = economise((k) => -((-1) ** k) / factorial(2 * k + 3), 5, 0, 0.617);

/** cos r = 1 + r²·P(r²) for |r| ≤ π/4. */
export const COS_SERIES: number[] = economise((k) => -((-1) ** k) / factorial(2 * k + 2), 6, 0, 0.617);

/** 2 artanh s = 2s + s³·P(s²) for |s| ≤ 3 − 2√2. */
export const LOG_SERIES: number[] = economise((k) => 2 / (2 * k + 3), 6, 0, 0.02944);
