/**
 * Plans the rewriting of polynomials in the Hermite polynomials of a pair's frame, which are orthogonal under the
 * pair's product. Which terms meet depends on the monomials alone, so one list of steps serves every pair.
 */
import type { Node } from "../../../graph/node.ts";
import type { Budget } from "./budget.ts";
import type { FrameLayout } from "./pair.ts";
import { exponentOf, type Monomial, type Polynomial, power, times, without } from "./polynomial.ts";

export interface Term {
  readonly monomial: Monomial;
  /** Its value before the first step. A term that only the steps bring about starts from zero. */
  readonly coefficient?: Node;
}

/** target += multiple · frame[entry] · source */
export interface Step<Place = Term> {
  readonly target: Place;
  readonly source: Place;
  readonly entry: number;
  readonly multiple: number;
}

/** After the steps, the term of y^α holds the coefficient of He_α. Every divisor of a term is a term too. */
export interface Rewriting {
  readonly terms: readonly Term[];
  readonly steps: readonly Step[];
}

const STEP_WORK = 5;

export function planRewriting(polynomial: Polynomial, frame: FrameLayout, budget: Budget): Rewriting {
  const terms = new Map<Monomial, Term>(
    [...polynomial].map(([monomial, coefficient]) => [monomial, { monomial, coefficient }]),
  );
  const steps: Step[] = [];

  function termOf(monomial: Monomial): Term {
    if (!terms.has(monomial)) terms.set(monomial, { monomial });
    return terms.get(monomial) as Term;
  }

  /** The sets of terms that mix when y_i becomes y_i + c · other (1, or an earlier coordinate), each ordered by its power of y_i. */
  function chains(i: number, other: Monomial): Term[][] {
    budget.spend(terms.size);
    const variable = power(i, 1);
    const tops = new Map<Monomial, { rest: Monomial; degree: number }>();
    for (const monomial of terms.keys()) {
      if (!monomial.includes(variable)) continue;
      const [rest, degree] = [without(monomial, i), exponentOf(monomial, i)];
      const foot = times(rest, other.repeat(degree));
      if (degree > (tops.get(foot)?.degree ?? 0)) tops.set(foot, { rest, degree });
    }
    return [...tops.values()].map(({ rest, degree }) => {
      budget.spend(STEP_WORK * degree ** 2);
      return Array.from({ length: degree + 1 }, (_, n) => termOf(times(rest, other.repeat(degree - n) + power(i, n))));
    });
  }

  /**
   * Horner's scheme, in place, with the rule y · He_n = He_(n+1) + shift · He_n + n · variance · He_(n−1).
   * Without a variance He_n is a plain power, and the scheme substitutes y + shift for y.
   */
  function horner(chain: readonly Term[], shift: number, variance?: number): void {
    for (let low = chain.length - 2; low >= 0; low--) {
      for (let n = low; n + 1 < chain.length; n++) {
        steps.push({ target: chain[n], source: chain[n + 1], entry: shift, multiple: 1 });
        if (variance === undefined || n + 2 === chain.length) continue;
        steps.push({ target: chain[n], source: chain[n + 2], entry: variance, multiple: n + 1 - low });
      }
    }
  }

  const occurs = (i: number): boolean => [...terms.keys()].some((monomial) => monomial.includes(power(i, 1)));

  for (let i = 0; frame.sheared && i < frame.dimension; i++) {
    if (!occurs(i)) continue;
    for (let j = 0; j < i; j++) for (const chain of chains(i, power(j, 1))) horner(chain, frame.shear(i, j));
  }
  for (let i = 0; i < frame.dimension; i++) {
    for (const chain of chains(i, "")) horner(chain, frame.mean(i), frame.variance(i));
  }
  return { terms: [...terms.values()], steps };
}
