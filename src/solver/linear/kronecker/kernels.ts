/** A network's graphs on a grid. The sums over the units are Kronecker products; the backend does the rest. */
import { mul, ZERO } from "../../../graph/build.ts";
import { derivative } from "../../../graph/derivative.ts";
import type { Inputs } from "../../../graph/interpret.ts";
import type { Node } from "../../../graph/node.ts";
import { nodesOfKind } from "../../../graph/walk.ts";
import type { Model } from "../../model.ts";
import { THETA } from "../../network/network.ts";
import type { Term } from "../least-squares.ts";
import type { Grid } from "./grid.ts";
import type { Jacobian } from "./jacobian.ts";
import { geometryOf, type Separated, separate } from "./separate.ts";

export type GridKernel<Result> = (inputs: Inputs, grid: Grid) => Promise<Result>;

function compile({ kernels }: Model, { roots, sums }: Separated): GridKernel<Float64Array[]> {
  const evaluate = kernels.evaluator(() => roots);
  const used = new Set<Node>(nodesOfKind(roots, "column"));
  return (inputs, grid) => {
    const columns = { ...inputs.columns };
    for (const sum of sums) {
      if (used.has(sum.column)) columns[sum.column.name] = grid.sum(sum.products, inputs.vectors, inputs.count);
    }
    return evaluate({ ...inputs, columns });
  };
}

export const gridEvaluator = (model: Model, outputs: readonly Node[]): GridKernel<Float64Array[]> =>
  compile(model, separate(outputs, geometryOf(model.network, model.problem.dimension)));

/** The weighted Jacobian for the coefficients, and the weighted residuals. */
export function gridLinearizer(
  model: Model,
  terms: readonly Term[],
): GridKernel<{ jacobian: Jacobian; targets: Float64Array[] }> {
  const graphs = terms.flatMap(({ value, residual, weight }) => [value, mul(weight, residual)]);
  const { roots, sums } = separate(graphs, geometryOf(model.network, model.problem.dimension));
  const entries = terms.map(({ weight }, e) =>
    sums.flatMap((sum) => {
      const slope = derivative(roots[2 * e], sum.column);
      const moving = sum.products.filter(({ coefficients }) => coefficients.name === THETA && slope !== ZERO);
      return moving.map((product) => ({ product, slope: mul(product.size, weight, slope) }));
    }),
  );
  const targets = terms.map((_, e) => roots[2 * e + 1]);
  const evaluate = compile(model, { roots: [...targets, ...entries.flat().map(({ slope }) => slope)], sums });
  return async (inputs, grid) => {
    const results = await evaluate(inputs, grid);
    const targets = results.splice(0, terms.length);
    const jacobian = entries.map((own) =>
      own.map(({ product }) => ({ product, slope: results.shift() as Float64Array })),
    );
    return { jacobian, targets };
  };
}
