/** Sparse polynomials in y = x − centre, whose coefficients are graphs in the time and a unit's parameters. */
import { add, coordinate, div, mul, neg, ONE, ZERO } from "../../../graph/build.ts";
import type { Node } from "../../../graph/node.ts";
import { fold } from "../../../graph/walk.ts";
import { type Budget, Intractable } from "./budget.ts";

/** A product of coordinates: a sorted string with one character for each factor, so that it can key a map. */
export type Monomial = string;
export type Polynomial = ReadonlyMap<Monomial, Node>;

export const power = (axis: number, exponent: number): Monomial => String.fromCharCode(axis).repeat(exponent);
export const times = (a: Monomial, b: Monomial): Monomial => (a && b ? [...a, ...b].sort().join("") : a + b);
export const without = (monomial: Monomial, axis: number): Monomial => monomial.replaceAll(power(axis, 1), "");
export const exponentOf = (monomial: Monomial, axis: number): number =>
  monomial.length - without(monomial, axis).length;

/** A new coefficient has to be built and compiled, which costs as much as copying this many. */
const COEFFICIENT_WORK = 50;

function accumulate(total: Map<Monomial, Node>, monomial: Monomial, coefficient: Node): void {
  const value = add(total.get(monomial) ?? ZERO, coefficient);
  if (value === ZERO) total.delete(monomial);
  else total.set(monomial, value);
}

function sumOf(a: Polynomial, b: Polynomial, budget: Budget): Polynomial {
  if (a.size < b.size) return sumOf(b, a, budget);
  budget.spend(a.size + COEFFICIENT_WORK * b.size);
  const total = new Map(a);
  for (const [monomial, coefficient] of b) accumulate(total, monomial, coefficient);
  return total;
}

function productOf(a: Polynomial, b: Polynomial, budget: Budget): Polynomial {
  budget.spend(COEFFICIENT_WORK * a.size * b.size);
  const total = new Map<Monomial, Node>();
  for (const [first, p] of a) {
    for (const [second, q] of b) {
      budget.spend(first.length + second.length);
      accumulate(total, times(first, second), mul(p, q));
    }
  }
  return total;
}

const constantOf = (value: Node): Polynomial => new Map(value === ZERO ? [] : [["", value]]);

/**
 * Expands graphs about the centre. A difference such as `trap − x` is thus taken before any power of it, and nothing
 * cancels far from the origin.
 */
export function expand(roots: readonly Node[], centre: readonly Node[], budget: Budget): Polynomial[] {
  const shifted = new Map(centre.map((c, i) => [coordinate(i), new Map([...constantOf(c), [power(i, 1), ONE]])]));
  const scaled = (a: Polynomial, factor: Node): Polynomial => productOf(a, constantOf(factor), budget);

  return fold<Polynomial>(roots, (node, [a, b]) => {
    if (!node.perSample) return constantOf(node);
    if (node.op === "add") return sumOf(a, b, budget);
    if (node.op === "sub") return sumOf(a, scaled(b, neg(1)), budget);
    if (node.op === "neg") return scaled(a, neg(1));
    if (node.op === "mul") return productOf(a, b, budget);
    if (node.op === "div" && !node.args[1].perSample) return scaled(a, div(1, node.args[1]));
    const variable = shifted.get(node);
    if (!variable) throw new Intractable("not a polynomial in x");
    return variable;
  });
}
