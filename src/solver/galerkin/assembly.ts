/** M and F, from samples or in closed form. */
import type { NormalEquations } from "../../backend/backend.ts";
import { sub } from "../../graph/build.ts";
import type { Model } from "../context.ts";
import type { Instant } from "../sampler/sampler.ts";
import { type Equation, leastSquares, movingBlocks, totalRate } from "./equations.ts";
import type { ClosedForm } from "./exact/system.ts";
import { inputsOf, type StepSamples } from "./measure.ts";
import { recentred } from "./recentre.ts";

/** `expected` is a guess at θ'. */
export type Assembly = (instant: Instant, samples: StepSamples, expected?: Float64Array) => Promise<NormalEquations>;

export function createAssembly(model: Model, equations: readonly Equation[]): Assembly {
  const { problem, method, network, backend, kernels } = model;
  const demands = equations.map(({ value, rhs, weight }) => ({
    quantity: value,
    shortfall: sub(rhs, totalRate(value, [])),
    weight,
  }));
  const kernel = kernels.assembler(() => leastSquares(demands, movingBlocks(model)));
  const sampled: Assembly = async (instant, samples) => kernel(inputsOf(await samples.at(instant), instant));
  if (method.galerkin.assembly === "sampled") return sampled;

  let form: ClosedForm | undefined;
  return async (instant, samples, expected) => {
    form ??= kernels.adopt((await import("./exact/system.ts")).closedForm(problem, method.network, network, backend));
    const exact = await form.assemble(instant.t, instant.theta);
    if (form.hasVector) {
      kernels.assemblies++;
      return exact;
    }
    // Only what the expected θ' leaves of f is sampled, so the noise is that of the residual rather than of f.
    const origin = expected ?? new Float64Array(exact.vector.length);
    const rest = recentred(await sampled(instant, samples), origin);
    return recentred(
      { ...rest, matrix: exact.matrix },
      origin.map((value) => -value),
    );
  };
}
