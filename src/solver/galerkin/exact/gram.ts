/**
 * The inner products of a family of polynomials on one unit with the same family on another. In Hermite polynomials,
 * E[P Q] = Σ_α P_α Q_α α! variance^α: only terms of the same monomial, and of the same field, meet.
 */
import type { Node } from "../../../graph/node.ts";
import type { Rewriting, Step, Term } from "./hermite.ts";
import type { FrameLayout, Pair } from "./pair.ts";
import { exponentOf, type Monomial } from "./polynomial.ts";

/** The terms that share a field and a monomial, with the member of the family that each belongs to. */
interface Group {
  readonly field: number;
  readonly monomial: Monomial;
  readonly terms: { readonly term: Term; readonly member: number }[];
}

/** A group as a range of slots. Its norm is its divisor's, times `exponent` and the frame's entry `variance`. */
interface Span {
  readonly start: number;
  readonly end: number;
  readonly divisor: number;
  readonly variance: number;
  readonly exponent: number;
}

const keyOf = (field: number, monomial: Monomial): string => `${field} ${monomial}`;

export class PairGram {
  /** What `compute` expects for each unit, where undefined stands for zero. */
  readonly coefficients: readonly (Node | undefined)[];
  /** Row-major: the first unit's members by the second's. */
  readonly products: Float64Array;
  readonly members: number;
  private readonly steps: readonly Step<number>[];
  private readonly spans: readonly Span[];
  private readonly memberOf: Int32Array;
  /** α! variance^α times the overlap, for each group. The last entry is the overlap. */
  private readonly norms: Float64Array;
  private readonly left: Float64Array;
  private readonly right: Float64Array;

  /** Each member of the family has a polynomial for each field. */
  constructor(family: readonly (readonly Rewriting[])[], frame: FrameLayout) {
    const groups = groupTerms(family);
    const slots = groups.flatMap(({ terms }) => terms);
    const slotOf = new Map(slots.map(({ term }, slot) => [term, slot]));
    const steps = family.flat().flatMap((rewriting) => rewriting.steps);

    this.members = family.length;
    this.coefficients = slots.map(({ term }) => term.coefficient);
    this.memberOf = Int32Array.from(slots, ({ member }) => member);
    this.steps = steps.map(({ target, source, entry, multiple }) => ({
      target: slotOf.get(target) as number,
      source: slotOf.get(source) as number,
      entry,
      multiple,
    }));
    this.spans = spansOf(groups, frame);
    this.products = new Float64Array(family.length ** 2);
    this.norms = new Float64Array(groups.length + 1);
    this.left = new Float64Array(slots.length);
    this.right = new Float64Array(slots.length);
  }

  /** Fills `products`, given the values of the coefficients on the pair's two units. */
  compute(pair: Pair, overlap: number, first: Float64Array, second: Float64Array): void {
    this.left.set(first);
    this.right.set(second);
    this.rewrite(pair.first, pair.second);
    this.norms[this.norms.length - 1] = overlap;
    this.contract(pair.first);
  }

  private rewrite(leftFrame: Float64Array, rightFrame: Float64Array): void {
    const { steps, left, right } = this;
    for (let s = 0; s < steps.length; s++) {
      const { target, source, entry, multiple } = steps[s];
      left[target] += multiple * leftFrame[entry] * left[source];
      right[target] += multiple * rightFrame[entry] * right[source];
    }
  }

  private contract(frame: Float64Array): void {
    const { spans, norms, memberOf, members, left, right, products } = this;
    products.fill(0);
    for (let g = 0; g < spans.length; g++) {
      const { start, end, divisor, variance, exponent } = spans[g];
      const norm = exponent === 0 ? norms[divisor] : exponent * frame[variance] * norms[divisor];
      norms[g] = norm;
      for (let a = start; a < end; a++) {
        const row = memberOf[a] * members;
        const value = norm * left[a];
        for (let b = start; b < end; b++) products[row + memberOf[b]] += value * right[b];
      }
    }
  }
}

/** Ordered by degree, so that a monomial comes after its divisors. */
function groupTerms(family: readonly (readonly Rewriting[])[]): Group[] {
  const groups = new Map<string, Group>();
  family.forEach((fields, member) => {
    fields.forEach(({ terms }, field) => {
      for (const term of terms) {
        const key = keyOf(field, term.monomial);
        const group = groups.get(key) ?? { field, monomial: term.monomial, terms: [] };
        group.terms.push({ term, member });
        groups.set(key, group);
      }
    });
  });
  return [...groups.values()].sort((a, b) => a.monomial.length - b.monomial.length);
}

function spansOf(groups: readonly Group[], frame: FrameLayout): Span[] {
  const indexOf = new Map(groups.map(({ field, monomial }, g) => [keyOf(field, monomial), g]));
  let end = 0;
  return groups.map(({ field, monomial, terms }) => {
    const start = end;
    end += terms.length;
    if (monomial === "") return { start, end, divisor: groups.length, variance: 0, exponent: 0 };
    const axis = monomial.charCodeAt(0);
    const divisor = indexOf.get(keyOf(field, monomial.slice(1))) as number;
    return { start, end, divisor, variance: frame.variance(axis), exponent: exponentOf(monomial, axis) };
  });
}
