/** The Galerkin projection of the equation onto the network's tangent space, and the norms that judge it. */
import { mul, sub } from "../../graph/build.ts";
import { sumOfSquares } from "../../maths/vector.ts";
import type { Model } from "../context.ts";
import type { Instant } from "../sampler/sampler.ts";
import { type Assembly, createAssembly } from "./assembly.ts";
import { type Equation, equationsOf, movingBlocks, RATE, totalRate, WEIGHT } from "./equations.ts";
import { inputsOf, type Samples } from "./measure.ts";
import { type RegularizedSolver, regularizedSolver } from "./regularized.ts";

export interface Size {
  /** ‖U‖ in the metric of the samples. */
  readonly norm: number;
  /** The largest |U| among them. */
  readonly peak: number;
}

/** Arrays are weighted, and there is one for each equation. */
export interface Projection {
  readonly equations: readonly Equation[];
  readonly assemble: Assembly;
  readonly solve: RegularizedSolver;
  values(instant: Instant, samples: Samples): Promise<Float64Array[]>;
  rightSides(instant: Instant, samples: Samples): Promise<Float64Array[]>;
  /** The residual at a given θ'. */
  defectAt(instant: Instant, rate: Float64Array): (samples: Samples) => Promise<Float64Array[]>;
  sizeOf(values: readonly Float64Array[], samples: Samples): Size;
}

export function createProjection(model: Model): Projection {
  const { kernels, backend, problem } = model;
  const equations = equationsOf(model);
  const blocks = movingBlocks(model);
  const values = kernels.evaluator(() => equations.map(({ value, weight }) => mul(weight, value)));
  const rightSides = kernels.evaluator(() => equations.map(({ rhs, weight }) => mul(weight, rhs)));
  const residuals = kernels.evaluator(() =>
    equations.map(({ value, rhs, weight }) => mul(weight, sub(totalRate(value, blocks), rhs))),
  );

  return {
    equations,
    assemble: createAssembly(model, equations),
    solve: regularizedSolver(backend, blocks),
    values: (instant, samples) => values(inputsOf(samples, instant)),
    rightSides: (instant, samples) => rightSides(inputsOf(samples, instant)),
    defectAt: (instant, rate) => (samples) => residuals(inputsOf(samples, instant, { vectors: { [RATE]: rate } })),
    sizeOf(weighted, { columns }) {
      const fields = weighted.slice(0, problem.fields.length);
      const weight = columns[WEIGHT];
      let peak = 0;
      for (const field of fields) {
        for (let s = 0; s < field.length; s++)
          if (Math.abs(field[s]) > peak * weight[s]) peak = Math.abs(field[s]) / weight[s];
      }
      return { norm: Math.sqrt(sumOfSquares(fields)), peak };
    },
  };
}
