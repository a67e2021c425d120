/** Explicit Runge-Kutta steps on θ' = M⁻¹F. Parameters are redundant, so the error is measured on U itself. */
import type { NormalEquations } from "../../backend/backend.ts";
import { clamp, combine, sumOfSquares } from "../../maths/vector.ts";
import type { Model } from "../context.ts";
import type { Projection } from "../galerkin/projection.ts";
import { LEAST_DAMPING } from "../galerkin/regularized.ts";
import { coefficientBlocks, countEntries } from "../network/layout.ts";
import { errorRatio, midpointOf, type Stepper } from "./stepper.ts";
import { stageTime, type Tableau } from "./tableaux.ts";

/** λ follows the squared relative residual: less would buy little accuracy with wilder, stiffer parameters. */
const DAMPING_SHARE = 0.1;
const MOST_DAMPING = 4e-6;
/** The trend of θ' forgets at this multiple of the solution's own rate of change, ‖f‖/‖U‖. */
const FORGETTING = 1.5;
/** A solution that the right-hand side could make within this share of the run is passing through zero. */
const INSTANT = 1e-6;

export function explicitStepper(
  { problem, method, network }: Model,
  projection: Projection,
  tableau: Tableau,
): Stepper {
  const span = problem.time.end - problem.time.start;
  const tendency = method.network.frozen ? undefined : network.tendency;

  const coefficients = countEntries(coefficientBlocks(network.blocks));

  /** Tiny, but large as the units' heights pass through zero: there the least error would fling their features away. */
  function vanishing({ matrix, vector, targetSquare }: NormalEquations, theta: Float64Array): number {
    let energy = 0;
    for (let i = 0; i < coefficients; i++) energy += matrix[i * (vector.length + 1)] * theta[i] ** 2;
    return Math.min(1e12, (((INSTANT * span) ** 2 * targetSquare) / energy) ** 2 || 0);
  }

  return async (from, step, samples) => {
    const prior = tendency?.(from.theta, from.rate, from.level);
    const rates: Float64Array[] = [];
    const advance = (base: Float64Array, weights: readonly number[]): Float64Array =>
      combine(
        base,
        weights.map((weight) => step * weight),
        rates,
      );
    let [misfit, rhsSquare] = [0, 0];
    for (const [k, weights] of tableau.a.entries()) {
      const instant = { t: from.t + step * stageTime(tableau, k), theta: advance(from.theta, weights) };
      const system = await projection.assemble(instant, samples, from.rate);
      const stage = projection.solve(system, from.damping, prior, vanishing(system, instant.theta));
      if (!stage) return undefined;
      if (k === 0) [misfit, rhsSquare] = [stage.misfit, system.targetSquare];
      rates.push(stage.delta);
    }

    const to = { t: from.t + step, theta: advance(from.theta, tableau.b) };
    const where = await samples.at(from);
    const values = await projection.values(to, where);
    const size = projection.sizeOf(values, where);
    if (!Number.isFinite(size.norm)) return undefined;
    const latest = rates[rates.length - 1];
    const activity = Math.min(Math.sqrt(rhsSquare) / size.norm || 0, 1 / step);
    const fresh = 1 - Math.exp(-FORGETTING * Math.max(activity, 1 / span) * step);
    const suitable = (DAMPING_SHARE * misfit) / Math.max(rhsSquare, (size.norm / span) ** 2) || 0;
    const probed = tableau.order === 1 ? midpointOf(from, to.theta, step) : to;
    const { between } = tableau;
    const proposal = {
      theta: to.theta,
      rate: combine(from.rate, [-fresh, fresh], [from.rate, latest]),
      damping: clamp(clamp(suitable, from.damping / 2, from.damping * 2), LEAST_DAMPING, MOST_DAMPING),
      level: activity,
      defect: between
        ? projection.defectAt(
            { t: from.t + between.share * step, theta: advance(from.theta, between.place) },
            combine(new Float64Array(latest.length), between.rate, rates),
          )
        : projection.defectAt(probed, latest),
    };
    if (!tableau.error) return proposal;
    const embedded = await projection.values({ t: to.t, theta: advance(to.theta, tableau.error) }, where);
    const gap = Math.sqrt(sumOfSquares(values.map((own, k) => combine(own, [-1], [embedded[k]]))));
    return { ...proposal, error: errorRatio(gap, from.allowance(size)) };
  };
}
