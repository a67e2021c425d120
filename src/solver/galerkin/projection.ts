/** The Galerkin projection of the equation onto the network's tangent space, and the norms that judge it. */
import type { NormalEquations } from "../../backend/backend.ts";
import { mul, sub } from "../../graph/build.ts";
import { largestMagnitude, sumOfSquares } from "../../maths/vector.ts";
import type { Model } from "../context.ts";
import type { Instant } from "../sampler/sampler.ts";
import { type Equation, equationsOf, leastSquares, movingBlocks, RATE, totalRate, WEIGHT } from "./equations.ts";
import { inputsOf, type Samples, type StepSamples } from "./measure.ts";
import { type RegularizedSolver, regularizedSolver } from "./regularized.ts";

export interface Size {
  /** ‖U‖ in the metric of the samples. */
  readonly norm: number;
  /** The largest |U| among them. */
  readonly peak: number;
}

export interface Projection {
  readonly equations: readonly Equation[];
  readonly solve: RegularizedSolver;
  /** M and F. */
  assemble(instant: Instant, samples: StepSamples): Promise<NormalEquations>;
  /** The weighted value of each equation's left side. */
  values(instant: Instant, samples: Samples): Promise<Float64Array[]>;
  sizeOf(values: readonly Float64Array[], samples: Samples): Size;
  /** For each equation, the weighted residual at a given θ' and the weighted right-hand side. */
  residuals(
    instant: Instant,
    rate: Float64Array,
    samples: Samples,
  ): Promise<{ residual: Float64Array[]; rhs: Float64Array[] }>;
}

export function createProjection(model: Model): Projection {
  const { kernels, backend, problem } = model;
  const equations = equationsOf(model);
  const blocks = movingBlocks(model);
  const assemble = kernels.assembler(() =>
    leastSquares(
      equations.map(({ value, rhs, weight }) => ({
        quantity: value,
        shortfall: sub(rhs, totalRate(value, [])),
        weight,
      })),
      blocks,
    ),
  );
  const values = kernels.evaluator(() => equations.map(({ value, weight }) => mul(weight, value)));
  const residuals = kernels.evaluator(() => [
    ...equations.map(({ value, rhs, weight }) => mul(weight, sub(totalRate(value, blocks), rhs))),
    ...equations.map(({ rhs, weight }) => mul(weight, rhs)),
  ]);

  return {
    equations,
    solve: regularizedSolver(backend, blocks),
    assemble: async (instant, samples) => assemble(inputsOf(await samples.at(instant), instant)),
    values: (instant, samples) => values(inputsOf(samples, instant)),
    sizeOf(weighted, { columns }) {
      const fields = weighted.slice(0, problem.fields.length);
      const weight = columns[WEIGHT];
      const peaks = fields.map((values) => largestMagnitude(values.map((value, s) => value / weight[s] || 0)));
      return { norm: Math.sqrt(sumOfSquares(fields)), peak: Math.max(...peaks) };
    },
    async residuals(instant, rate, samples) {
      const results = await residuals(inputsOf(samples, instant, { vectors: { [RATE]: rate } }));
      return { residual: results.slice(0, equations.length), rhs: results.slice(equations.length) };
    },
  };
}
