/**
 * Shortens linear combinations of sums over Gaussian units. Each derivative of such a network is a sum of its own, of
 * the unit's exponential times a polynomial. Under one sum the exponential is a common factor, and so are most of the
 * polynomials' own; a greedy Horner scheme takes them out (Ceberio and Kreinovich 2004).
 */
import { add, constant, mul, ONE, sum } from "../graph/build.ts";
import { type Axis, type Node, sizeOf } from "../graph/node.ts";
import { topologicalOrder } from "../graph/walk.ts";

interface Monomial {
  readonly coefficient: number;
  /** With repeats. */
  readonly factors: readonly Node[];
}

/** A graph with more for each of its nodes has no short form to find, and one with more in all takes too long. */
const MOST_MONOMIALS = { perNode: 8, inAll: 20_000 };
/** Of nested operations, which the stack must hold. */
const MOST_DEPTH = 1000;

class TooLong extends Error {}

const scaled = (terms: readonly Monomial[], by: number): Monomial[] =>
  terms.map(({ coefficient, factors }) => ({ coefficient: by * coefficient, factors }));

/** Multiplies out the additions that `opens` allows. The others, such as x − b, would lose digits. */
function expander(opens: (node: Node) => boolean, budget: number): (node: Node) => Monomial[] {
  let left = budget;
  function expand(node: Node, depth = 0): Monomial[] {
    if (--left < 0 || depth > MOST_DEPTH) throw new TooLong();
    if (node.op === "constant") return [{ coefficient: node.value, factors: [] }];
    if (!opens(node)) return [{ coefficient: 1, factors: [node] }];
    const [a, b] = node.args.map((arg) => expand(arg, depth + 1));
    if (node.op === "neg") return scaled(a, -1);
    if (node.op !== "mul") return [...a, ...scaled(b, node.op === "sub" ? -1 : 1)];
    left -= a.length * b.length;
    if (left < 0) throw new TooLong();
    return a.flatMap((x) =>
      b.map((y) => ({ coefficient: x.coefficient * y.coefficient, factors: [...x.factors, ...y.factors] })),
    );
  }
  return expand;
}

/** What varies least comes first, so that its product is formed once for all samples, or for all units. */
const rank = ({ perSample, axes }: Node): number => (perSample ? 1 + axes.length : 0);
const inOrder = (nodes: readonly Node[]): Node[] => nodes.toSorted((a, b) => rank(a) - rank(b) || a.hash - b.hash);

function horner(terms: readonly Monomial[]): Node {
  const parts: Node[] = [];
  for (let rest = terms; rest.length > 0; ) {
    const counts = new Map<Node, number>();
    for (const { factors } of rest)
      for (const factor of new Set(factors)) counts.set(factor, (counts.get(factor) ?? 0) + 1);
    // The most common factor; of equals, the one that varies most, so that what it multiplies varies least.
    const [best, count] = [...counts].reduce(
      (a, b) => (b[1] > a[1] || (b[1] === a[1] && rank(b[0]) > rank(a[0])) ? b : a),
      [ONE, 1],
    );
    if (count === 1) {
      parts.push(...rest.map(({ coefficient, factors }) => mul(coefficient, ...inOrder(factors))));
      break;
    }
    const having = rest.filter(({ factors }) => factors.includes(best));
    parts.push(
      mul(
        best,
        horner(having.map((term) => ({ ...term, factors: term.factors.toSpliced(term.factors.indexOf(best), 1) }))),
      ),
    );
    rest = rest.filter(({ factors }) => !factors.includes(best));
  }
  return add(...inOrder(parts));
}

const withNumberAsFactor = ({ coefficient, factors }: Monomial): Monomial => ({
  coefficient: Math.sign(coefficient),
  factors: [...factors, constant(Math.abs(coefficient))],
});

const isUnit = ({ op, perSample, axes }: Node): boolean => op === "exp" && perSample && axes.length > 0;
const isArithmetic = ({ op }: Node): boolean => op === "add" || op === "sub" || op === "neg" || op === "mul";

/** `gaussian` has all that depends on a unit. What is `done` stays whole, so that the roots go on sharing it. */
function rewrite(root: Node, gaussian: ReadonlySet<Node>, done: ReadonlyMap<Node, Node>, budget: number): Node {
  const isLinear = (node: Node): boolean => node.op !== "mul" || !node.args.every((arg) => gaussian.has(arg));
  const opensOutside = (node: Node): boolean => isArithmetic(node) && gaussian.has(node) && isLinear(node);
  const opensInside = (node: Node): boolean =>
    opensOutside(node) ||
    (node.perSample && node.axes.length > 0 && (node.op === "neg" || (node.op === "mul" && !gaussian.has(node))));
  const [outside, inside] = [(node: Node) => opensOutside(node) && !done.has(node), opensInside].map((opens) =>
    expander(opens, budget),
  );

  const sums = new Map<string, { axis: Axis; terms: Monomial[] }>();
  const others: Monomial[] = [];
  for (const { coefficient, factors } of outside(root)) {
    const own = factors.find((factor) => gaussian.has(factor));
    if (own?.op !== "sum") {
      others.push({ coefficient, factors: factors.map((factor) => done.get(factor) ?? factor) });
      continue;
    }
    const group = sums.get(own.axis.name) ?? { axis: own.axis, terms: [] };
    sums.set(own.axis.name, group);
    const outer = factors.filter((factor) => factor !== own);
    for (const term of scaled(inside(own.args[0]), coefficient))
      group.terms.push({ ...term, factors: [...outer, ...term.factors] });
  }
  const totals = Array.from(sums.values(), ({ axis, terms }) => ({
    coefficient: 1,
    factors: [sum(axis, horner(terms.map(withNumberAsFactor)))],
  }));
  return horner([...others, ...totals]);
}

const costOf = (order: readonly Node[]): number =>
  order.reduce((total, node) => total + (node.perSample ? sizeOf(node.axes) : 0), 0);

/** Graphs that equal the roots up to rounding, and take no more operations. */
export function shortened(roots: readonly Node[]): readonly Node[] {
  const order = topologicalOrder(roots);
  const gaussian = new Set<Node>();
  for (const node of order) if (isUnit(node) || node.args.some((arg) => gaussian.has(arg))) gaussian.add(node);
  const wanted = new Set(roots.filter((root) => gaussian.has(root) && root.axes.length === 0));
  if (wanted.size === 0) return roots;
  const budget = Math.min(MOST_MONOMIALS.inAll, MOST_MONOMIALS.perNode * order.length);
  try {
    const done = new Map<Node, Node>();
    for (const node of order) if (wanted.has(node)) done.set(node, rewrite(node, gaussian, done, budget));
    const shorter = roots.map((root) => done.get(root) ?? root);
    return costOf(topologicalOrder(shorter)) < costOf(order) ? shorter : roots;
  } catch (error) {
    if (error instanceof TooLong) return roots;
    throw error;
  }
}
