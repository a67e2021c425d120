/**
 * For w_t = a v, v_t = −b w_xxxx, an error in w of wavenumber k comes back in v, √(b/a) k² times as large. So w is also
 * measured in the norm of the energy, v² + (b/a) w_xx², in which the equation does not amplify errors.
 */
import { abs, constant, div, field, mul, sqrt, TIME, ZERO } from "../../../graph/build.ts";
import { derivative, spatialDerivative } from "../../../graph/derivative.ts";
import type { Node } from "../../../graph/node.ts";
import { nodesOfKind, replaceLeaf } from "../../../graph/walk.ts";
import { unknownsIn, withFields } from "../../../problem/boundary/orders.ts";
import type { Problem } from "../../../problem/problem.ts";
import type { Equation } from "../../galerkin/equations.ts";

/** Derivatives of the equations of such fields w, each on the scale of its v. `interior` is by field. */
export function energyEquations(problem: Problem, interior: readonly Equation[]): Equation[] {
  const { fields, time } = problem;
  const atStart = (node: Node): Node =>
    replaceLeaf(
      withFields(
        problem,
        fields.map(({ initial }) => initial),
        [node],
      )[0],
      TIME,
      constant(time.start),
    );
  return fields.flatMap((v, k) =>
    unknownsIn([v.rhs]).flatMap((leaf) => {
      const w = fields.findIndex(({ name }) => name === leaf.name);
      const half = leaf.along.filter((_, i) => i % 2 === 0);
      const isSquare = leaf.along.length >= 4 && half.every((axis, i) => leaf.along[2 * i + 1] === axis);
      const a = derivative(fields[w].rhs, field(v.name));
      if (!isSquare || a === ZERO || unknownsIn([fields[w].rhs]).some(({ along }) => along.length > 0)) return [];
      const factor = atStart(sqrt(abs(div(derivative(v.rhs, leaf), a))));
      if (nodesOfKind([factor], "scalar").length > 0) return [];
      const { value, rhs, initial, weight } = interior[w];
      const [slope, rate, start] = [value, rhs, initial].map((node) =>
        mul(factor, half.reduce(spatialDerivative, node)),
      );
      return [{ field: k, value: slope, rhs: rate, initial: start, weight }];
    }),
  );
}
