/**
 * The inner products of a family of polynomials on one unit with the same family on another. In Hermite polynomials,
 * E[P Q] = Σ_α P_α Q_α α! variance^α: only terms of the same monomial, and of the same field, meet.
 */
import type { Node } from "../../../graph/node.ts";
import type { Rewriting, Step, Term } from "./hermite.ts";
import type { FrameLayout } from "./pair.ts";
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

/** The frames of one unit's products with its partners, seen from the unit and from them: a row for each entry. */
export interface Frames {
  readonly first: Float64Array;
  readonly second: Float64Array;
  readonly overlaps: Float64Array;
}

const keyOf = (field: number, monomial: Monomial): string => `${field} ${monomial}`;

/** Pairs one unit with many at a time. Every array holds rows of `units` numbers, one for each of those partners. */
export class PairGram {
  /** What `compute` expects for each unit, where undefined stands for zero. */
  readonly coefficients: readonly (Node | undefined)[];
  /** A row for each of the unit's members with each of the partners' members. */
  readonly products: Float64Array;
  readonly members: number;
  private readonly units: number;
  private readonly steps: readonly Step<number>[];
  private readonly spans: readonly Span[];
  private readonly memberOf: Int32Array;
  /** α! variance^α times the overlap, for each group. */
  private readonly norms: Float64Array;
  private readonly left: Float64Array;
  private readonly right: Float64Array;

  /** Each member of the family has a polynomial for each field. */
  constructor(family: readonly (readonly Rewriting[])[], frame: FrameLayout, units: number) {
    const groups = groupTerms(family);
    const slots = groups.flatMap(({ terms }) => terms);
    const rowOf = new Map(slots.map(({ term }, slot) => [term, slot * units]));
    const steps = family.flat().flatMap((rewriting) => rewriting.steps);

    this.members = family.length;
    this.units = units;
    this.coefficients = slots.map(({ term }) => term.coefficient);
    this.memberOf = Int32Array.from(slots, ({ member }) => member);
    this.steps = steps.map(({ target, source, entry, multiple }) => ({
      target: rowOf.get(target) as number,
      source: rowOf.get(source) as number,
      entry: entry * units,
      multiple,
    }));
    this.spans = spansOf(groups, frame);
    this.products = new Float64Array(family.length ** 2 * units);
    this.norms = new Float64Array(groups.length * units);
    this.left = new Float64Array(slots.length * units);
    this.right = new Float64Array(slots.length * units);
  }

  /** Fills `products` for a unit and the partners up to itself. `table` has a row for each coefficient. */
  compute(unit: number, frames: Frames, table: Float64Array): void {
    const { left, right, units } = this;
    right.set(table);
    for (let row = 0; row < table.length; row += units) {
      for (let l = 0; l <= unit; l++) left[row + l] = table[row + unit];
    }
    this.rewrite(frames, unit + 1);
    this.contract(frames, unit + 1);
  }

  private rewrite({ first, second }: Frames, count: number): void {
    const { steps, left, right } = this;
    for (let s = 0; s < steps.length; s++) {
      const { target, source, entry, multiple } = steps[s];
      for (let l = 0; l < count; l++) {
        left[target + l] += multiple * first[entry + l] * left[source + l];
        right[target + l] += multiple * second[entry + l] * right[source + l];
      }
    }
  }

  private contract({ first, overlaps }: Frames, count: number): void {
    const { spans, norms, memberOf, members, units, left, right, products } = this;
    products.fill(0);
    for (let g = 0; g < spans.length; g++) {
      const { start, end, divisor, variance, exponent } = spans[g];
      const norm = g * units;
      for (let l = 0; l < count; l++) {
        norms[norm + l] =
          exponent === 0 ? overlaps[l] : exponent * first[variance * units + l] * norms[divisor * units + l];
      }
      for (let a = start; a < end; a++) {
        const own = a * units;
        for (let l = 0; l < count; l++) left[own + l] *= norms[norm + l];
        for (let b = start; b < end; b++) {
          const row = (memberOf[a] * members + memberOf[b]) * units;
          const other = b * units;
          for (let l = 0; l < count; l++) products[row + l] += left[own + l] * right[other + l];
        }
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
    if (monomial === "") return { start, end, divisor: 0, variance: 0, exponent: 0 };
    const axis = monomial.charCodeAt(0);
    const divisor = indexOf.get(keyOf(field, monomial.slice(1))) as number;
    return { start, end, divisor, variance: frame.variance(axis), exponent: exponentOf(monomial, axis) };
  });
}
