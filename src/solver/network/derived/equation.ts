/** What the equation itself says about the shapes that its solution will take. */
import { constant, coordinates, field, TIME, ZERO } from "../../../graph/build.ts";
import { gradients } from "../../../graph/derivative.ts";
import type { Node } from "../../../graph/node.ts";
import { nodesOfKind, replaceLeaf, substitute } from "../../../graph/walk.ts";
import type { Field, Problem } from "../../../problem/problem.ts";
import { asWeightedSum, type Term } from "./terms.ts";

/** The right-hand side at u = 0, such as a running cost. */
export const sourceOf = ({ rhs }: Field): Node =>
  substitute([rhs], (leaf) => (leaf.op === "field" ? ZERO : undefined))[0];

/** The source is the first thing that the equation adds to u. Its shape is taken in the middle of the span. */
export function sourceTerms({ fields, time }: Problem): readonly Term[] {
  const source = replaceLeaf(sourceOf(fields[0]), TIME, constant((time.start + time.end) / 2));
  return nodesOfKind([source], "constant").every(({ value }) => Number.isFinite(value))
    ? asWeightedSum(source).terms
    : [];
}

/** The derivatives of the right-hand side by those of u along each axis. */
export const driftOf = ({ fields: [{ name, rhs }], dimension }: Problem): Node[] =>
  gradients(
    rhs,
    coordinates(dimension).map((_, i) => field(name, [i])),
  );

/** The coordinates on which the drift of the root's own ones depends, directly or through others. */
export function upstream(drift: readonly Node[], root: Node): Node[] {
  const axes = coordinates(drift.length);
  const own = nodesOfKind([root], "column");
  const reached = new Set<Node>(own);
  for (const x of reached) for (const other of nodesOfKind([drift[axes.indexOf(x)]], "column")) reached.add(other);
  return [...reached].slice(own.length);
}
