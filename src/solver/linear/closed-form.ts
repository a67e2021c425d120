/** M, and F where f allows it, integrated exactly for a sum of Gaussians. */
import type { Model } from "../model.ts";
import type { Instant } from "../sampler/sampler.ts";
import { denseSystem } from "./dense.ts";
import type { ClosedForm } from "./exact/integrals.ts";
import { type LinearSystem, recentred } from "./system.ts";

/** `sampled` estimates the same system, and `expected` is a guess at its solution. */
export type ExactAssembler = (
  instant: Instant,
  sampled: () => Promise<LinearSystem>,
  expected?: Float64Array,
) => Promise<LinearSystem>;

export function compileClosedForm({ problem, method, network, backend, kernels }: Model): ExactAssembler {
  let form: ClosedForm | undefined;
  return async ({ t, theta }, sampled, expected) => {
    form ??= kernels.adopt(
      (await import("./exact/integrals.ts")).closedForm(problem, method.network, network, backend),
    );
    const exact = await form.assemble(t, theta);
    if (form.hasVector) {
      kernels.assemblies++;
      return denseSystem(backend, exact);
    }
    // A control variate: only what the expected θ' leaves of f is sampled, so the noise is that of the residual.
    const origin = expected ?? new Float64Array(exact.vector.length);
    const { vector, targetSquare } = await recentred(await sampled(), origin);
    return recentred(
      denseSystem(backend, { matrix: exact.matrix, vector, targetSquare }),
      origin.map((value) => -value),
    );
  };
}
