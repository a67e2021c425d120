/**
 * Diagonally implicit Runge-Kutta steps on U itself: each stage fits U − γh·f(U) to what the earlier ones gave.
 * θ need not move smoothly, so redundant parameters cost neither accuracy nor step size.
 */
import { add, column, mul, scalar, sub } from "../../graph/build.ts";
import { combine, differenceQuotient, sumOfSquares } from "../../maths/vector.ts";
import type { Model } from "../context.ts";
import { movingBlocks } from "../galerkin/equations.ts";
import { inputsOf } from "../galerkin/measure.ts";
import type { Projection } from "../galerkin/projection.ts";
import { compileObjective } from "../optimizer/objective.ts";
import { solveStage } from "./stage.ts";
import type { Stepper } from "./stepper.ts";
import { stageTime, type Tableau } from "./tableaux.ts";

/** Later stages magnify an earlier one's error, so each is solved to this share of the step's allowance. */
const STAGE_SHARE = 0.03;
const knownName = (equation: number): string => `known${equation}`;

const KEEP = 1;

export function sdirkStepper(model: Model, projection: Projection, tableau: Required<Tableau>): Stepper {
  // The known part is already weighted.
  const demands = projection.equations.map(({ value, rhs, weight }, k) => {
    const quantity = mul(weight, sub(value, mul(scalar("step"), rhs)));
    return { quantity, shortfall: sub(column(knownName(k)), quantity), weight: add(1) };
  });
  const objectiveFrom = compileObjective(model.kernels, demands, movingBlocks(model));

  return async (from, step, samples) => {
    const implicit = tableau.diagonal * step;
    const where = await samples.at({ t: from.t + step / 2, theta: combine(from.theta, [step / 2], [from.rate]) });
    const start = await projection.values(from, where);
    const slopes: Float64Array[][] = start.map(() => []);
    const advance = (bases: Float64Array[], weights: readonly number[]): Float64Array[] =>
      bases.map((base, k) =>
        combine(
          base,
          weights.map((weight) => step * weight),
          slopes[k],
        ),
      );

    let allowance = from.allowance(projection.sizeOf(start, where));
    let { theta, rate, damping } = from;
    let reached = 0;
    for (const [k, weights] of tableau.a.entries()) {
      const elapsed = step * stageTime(tableau, k);
      const t = from.t + elapsed;
      const known = advance(start, weights);
      const columns = Object.fromEntries(known.map((values, e) => [knownName(e), values]));
      const objective = objectiveFrom((x) =>
        inputsOf(where, { t, theta: x }, { columns, scalars: { step: implicit } }),
      );
      const guess = combine(theta, [(elapsed - reached) * KEEP], [rate]);
      const stage = await solveStage(
        objective,
        guess,
        projection.solve,
        model.method.galerkin.regularization ?? damping,
        (STAGE_SHARE * allowance) ** 2,
      );
      if (!Number.isFinite(stage.cost)) return undefined;
      ({ x: theta, damping } = stage);
      reached = elapsed;
      rate = differenceQuotient(theta, from.theta, elapsed).subarray(0, rate.length);
      const values = await projection.values({ t, theta }, where);
      values.forEach((own, e) => {
        slopes[e].push(differenceQuotient(own, known[e], implicit));
      });
      allowance = Math.max(allowance, from.allowance(projection.sizeOf(values, where)));
    }
    const gap = Math.sqrt(
      sumOfSquares(
        advance(
          start.map((values) => new Float64Array(values.length)),
          tableau.error,
        ),
      ),
    );
    return { theta, rate, damping, error: gap === 0 ? 0 : gap / allowance };
  };
}
