/** What the form of a linear equation says about its solutions. */
import { coordinates, ZERO } from "../graph/build.ts";
import { derivative } from "../graph/derivative.ts";
import type { Node } from "../graph/node.ts";
import { nodesOfKind, substitute } from "../graph/walk.ts";
import type { Problem } from "../problem/problem.ts";

interface Term {
  readonly along: readonly number[];
  readonly coefficient: Node;
}

/** Undefined unless every right-hand side is linear in the fields, with no source. */
function linearTerms({ fields }: Problem): Term[] | undefined {
  const rightSides = fields.map(({ rhs }) => rhs);
  const terms = rightSides.flatMap((rhs) =>
    nodesOfKind([rhs], "field").map((leaf) => ({ along: leaf.along, coefficient: derivative(rhs, leaf) })),
  );
  const coefficients = terms.map(({ coefficient }) => coefficient);
  const sources = substitute(rightSides, (leaf) => (leaf.op === "field" ? ZERO : undefined));
  return nodesOfKind(coefficients, "field").length === 0 && sources.every((source) => source === ZERO)
    ? terms
    : undefined;
}

/** With or without a source. */
export const isLinear = ({ fields }: Problem): boolean =>
  fields.every(({ rhs }) =>
    nodesOfKind([rhs], "field").every((leaf) => nodesOfKind([derivative(rhs, leaf)], "field").length === 0),
  );

/** Whether a graph is a polynomial of at most this degree in the coordinates. */
function hasDegree(root: Node, degree: number): boolean {
  if (!root.perSample) return true;
  const columns = nodesOfKind([root], "column");
  const isSmooth = !nodesOfKind([root], "sign").length && !nodesOfKind([root], "step").length;
  return degree > 0 && isSmooth && columns.every((x) => hasDegree(derivative(root, x), degree - 1));
}

/** Then the solution is the start, convolved with a kernel. */
export const hasConstantCoefficients = (problem: Problem): boolean =>
  linearTerms(problem)?.every(({ coefficient }) => !coefficient.perSample) ?? false;

/** Whether a Gaussian stays one: constant diffusion, an affine drift and a quadratic potential. */
export const keepsGaussians = (problem: Problem): boolean =>
  problem.fields.length === 1 &&
  (linearTerms(problem)?.every(
    ({ along, coefficient }) => along.length <= 2 && hasDegree(coefficient, 2 - along.length),
  ) ??
    false);

/** Whether the equation and the start make no correlation between the axes of a Gaussian. */
export function separatesAxes(problem: Problem): boolean {
  const x = coordinates(problem.dimension);
  const isSum = (root: Node): boolean => x.every((own) => onlyOn(derivative(root, own), own));
  const onlyOn = (root: Node, own: Node): boolean => nodesOfKind([root], "column").every((column) => column === own);
  const separates = ({ along, coefficient }: Term): boolean =>
    along.length === 0
      ? isSum(coefficient)
      : along.every((axis) => axis === along[0]) && onlyOn(coefficient, x[along[0]]);
  const exponents = nodesOfKind(
    problem.fields.map(({ initial }) => initial),
    "exp" as Node["op"],
  ).map(({ args }) => args[0]);
  return exponents.length > 0 && exponents.every(isSum) && (linearTerms(problem)?.every(separates) ?? false);
}
