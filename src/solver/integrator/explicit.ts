import { combine, sumOfSquares } from "../../maths/vector.ts";
import type { Model } from "../context.ts";
import type { Projection } from "../galerkin/projection.ts";
import type { Solution } from "../galerkin/regularized.ts";
import { rebalance } from "./damping.ts";
import { midpointOf, type Stepper } from "./stepper.ts";
import { stageTime, type Tableau } from "./tableaux.ts";

const STEPS = 100;

/** Explicit Runge-Kutta steps on θ' = M⁻¹F. Parameters are redundant, so the error is measured on U itself. */
export function explicitStepper({ problem }: Model, projection: Projection, tableau: Tableau): Stepper {
  const span = problem.time.end - problem.time.start;

  return async (from, step, samples) => {
    const stages: Solution[] = [];
    const rates: Float64Array[] = [];
    const advance = (base: Float64Array, weights: readonly number[]): Float64Array =>
      combine(
        base,
        weights.map((weight) => step * weight),
        rates,
      );
    for (const [k, weights] of tableau.a.entries()) {
      const instant = { t: from.t + step * stageTime(tableau, k), theta: advance(from.theta, weights) };
      const stage = projection.solve(await projection.assemble(instant, samples), from.damping);
      if (!stage) return undefined;
      stages.push(stage);
      rates.push(stage.delta);
    }

    const to = { t: from.t + step, theta: advance(from.theta, tableau.b) };
    const rate = rates[rates.length - 1];
    const where = await samples.at(from);
    const values = await projection.values(to, where);
    const size = projection.sizeOf(values, where);
    if (!Number.isFinite(size.norm)) return undefined;
    const allowance = from.allowance(size);
    const proposal = {
      theta: to.theta,
      rate,
      damping: rebalance(stages[0], stages[0].misfit, ((allowance / span) * STEPS) ** 2),
      tangent: tableau.order === 1 ? midpointOf(from, to.theta, step, rate) : { ...to, rate },
    };
    if (!tableau.error) return proposal;
    const embedded = await projection.values({ t: to.t, theta: advance(to.theta, tableau.error) }, where);
    const gap = Math.sqrt(sumOfSquares(values.map((own, k) => combine(own, [-1], [embedded[k]]))));
    return { ...proposal, error: gap === 0 ? 0 : gap / allowance };
  };
}
