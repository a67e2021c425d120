/** What the equation itself says about the shapes that its solution will take. */
import { constant, coordinates, field, TIME, ZERO } from "../../../graph/build.ts";
import { gradients } from "../../../graph/derivative.ts";
import type { Node } from "../../../graph/node.ts";
import { nodesOfKind, replaceLeaf, substitute } from "../../../graph/walk.ts";
import type { Field, Problem } from "../../../problem/problem.ts";
import { asWeightedSum, type Term } from "./terms.ts";

const atZero = (roots: readonly Node[]): Node[] =>
  substitute(roots, (leaf) => (leaf.op === "field" ? ZERO : undefined));

/** The right-hand side at u = 0, such as a running cost. */
export const sourceOf = ({ rhs }: Field): Node => atZero([rhs])[0];

/** The source is the first thing that the equation adds to u. Its shape is taken in the middle of the span. */
export function sourceTerms({ fields, time }: Problem): readonly Term[] {
  const source = replaceLeaf(sourceOf(fields[0]), TIME, constant((time.start + time.end) / 2));
  return nodesOfKind([source], "constant").every(({ value }) => Number.isFinite(value))
    ? asWeightedSum(source).terms
    : [];
}

/** The derivatives of the right-hand side by those of u along each axis, without the feedback from u. */
export function driftOf({ fields: [{ name, rhs }], dimension }: Problem): Node[] {
  return atZero(
    gradients(
      rhs,
      coordinates(dimension).map((_, i) => field(name, [i])),
    ),
  );
}

/** A drift with more links between its coordinates would make every kink a function of all of them. */
const MOST_LINKS = 400;

/** For any graph: the other coordinates on which the drift of its own ones depends, directly or through others. */
export function upstreamIn(drift: readonly Node[]): (root: Node) => Node[] {
  const feeders = new Map(coordinates(drift.length).map((x, i) => [x, nodesOfKind([drift[i]], "column")]));
  function upstreamOf(root: Node): Node[] {
    const reached = new Set<Node>(nodesOfKind([root], "column"));
    const own = reached.size;
    for (const x of reached) for (const other of feeders.get(x) ?? []) reached.add(other);
    return [...reached].slice(own);
  }
  const links = [...feeders.keys()].reduce(
    (count, x) => (count > MOST_LINKS ? count : count + upstreamOf(x).length),
    0,
  );
  return links > MOST_LINKS ? () => [] : upstreamOf;
}
