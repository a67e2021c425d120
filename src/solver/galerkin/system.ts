/**
 * The Neural Galerkin equations of Bruna, Peherstorfer and Vanden-Eijnden (2024), "the paper":
 *
 *     M(θ) θ' = F(t, θ),    M = ∫ ∇θU ∇θUᵀ dν,    F = ∫ ∇θU f dν        (its equations 11 and 12)
 *
 * They are the normal equations of the residual r = ∇θU · θ' − f (6), and samples estimate the integrals (17, 18).
 */
import { mul, sub } from "../../graph/build.ts";
import { sumOfSquares } from "../../maths/vector.ts";
import { compileClosedForm } from "../linear/closed-form.ts";
import { compileSystem } from "../linear/create.ts";
import type { LinearSystem } from "../linear/system.ts";
import { type RegularizedSolver, regularizedSolver } from "../linear/tikhonov.ts";
import type { Model } from "../model.ts";
import type { Instant } from "../sampler/sampler.ts";
import { type Equation, equationsOf, movingBlocks, RATE, totalRate, WEIGHT } from "./equations.ts";
import { inputsOf, type Samples, type StepSamples } from "./measure.ts";

export interface Size {
  /** ‖U‖ in the metric of the samples. */
  readonly norm: number;
  /** The largest |U| among them. */
  readonly peak: number;
}

/** The weighted residual of each equation, on any samples. */
export type Residual = (samples: Samples) => Promise<Float64Array[]>;

/** Arrays are weighted, and there is one for each equation. */
export interface Galerkin {
  readonly equations: readonly Equation[];
  /** M and F. `expected` is a guess at θ'. */
  assemble(instant: Instant, samples: StepSamples, expected?: Float64Array): Promise<LinearSystem>;
  /** θ' from M and F. */
  readonly solve: RegularizedSolver;
  /** U. */
  values(instant: Instant, samples: Samples): Promise<Float64Array[]>;
  /** f. */
  rightSides(instant: Instant, samples: Samples): Promise<Float64Array[]>;
  /** r at a given θ'. */
  residualAt(instant: Instant, rate: Float64Array): Residual;
  sizeOf(values: readonly Float64Array[], samples: Samples): Size;
}

export function createGalerkin(model: Model): Galerkin {
  const { kernels, backend, problem, method } = model;
  const equations = equationsOf(model);
  const blocks = movingBlocks(model);
  // Boundary data that are built into U depend on the time itself, and that part of ∂U/∂t goes over to f.
  const terms = equations.map(({ value, rhs, weight }) => ({
    value,
    residual: sub(rhs, totalRate(value, [])),
    weight,
  }));
  const estimate = compileSystem(model, terms, blocks);
  const integrate = method.galerkin.assembly === "exact" ? compileClosedForm(model) : undefined;
  const values = kernels.evaluator(() => equations.map(({ value, weight }) => mul(weight, value)));
  const rightSides = kernels.evaluator(() => equations.map(({ rhs, weight }) => mul(weight, rhs)));
  const residuals = kernels.evaluator(() =>
    equations.map(({ value, rhs, weight }) => mul(weight, sub(totalRate(value, blocks), rhs))),
  );

  return {
    equations,
    assemble(instant, samples, expected) {
      const sampled = async (): Promise<LinearSystem> => estimate(inputsOf(await samples.at(instant), instant));
      return integrate ? integrate(instant, sampled, expected) : sampled();
    },
    solve: regularizedSolver(backend.epsilon, blocks),
    values: (instant, samples) => values(inputsOf(samples, instant)),
    rightSides: (instant, samples) => rightSides(inputsOf(samples, instant)),
    residualAt: (instant, rate) => (samples) => residuals(inputsOf(samples, instant, { vectors: { [RATE]: rate } })),
    sizeOf: (weighted, { columns }) => sizeOf(weighted.slice(0, problem.fields.length), columns[WEIGHT]),
  };
}

function sizeOf(fields: readonly Float64Array[], weight: Float64Array): Size {
  let peak = 0;
  for (const field of fields) {
    for (let s = 0; s < field.length; s++) {
      if (Math.abs(field[s]) > peak * weight[s]) peak = Math.abs(field[s]) / weight[s];
    }
  }
  return { norm: Math.sqrt(sumOfSquares(fields)), peak };
}
