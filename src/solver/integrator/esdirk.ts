/**
 * Diagonally implicit Runge-Kutta steps on U itself: each stage fits U − γh·f(U) to what the earlier ones gave.
 * θ need not move smoothly, so redundant parameters cost neither accuracy nor step size.
 */
import { column, mul, ONE, scalar, sub } from "../../graph/build.ts";
import { combine, differenceQuotient, sumOfSquares } from "../../maths/vector.ts";
import type { Model } from "../context.ts";
import { movingBlocks } from "../galerkin/equations.ts";
import { inputsOf } from "../galerkin/measure.ts";
import type { Projection } from "../galerkin/projection.ts";
import { compileObjective } from "../optimizer/objective.ts";
import { solveStage } from "./stage.ts";
import type { Stepper } from "./stepper.ts";
import { stageTime, type Tableau } from "./tableaux.ts";

/** Each stage is solved to this share of the step's allowance. */
const STAGE_SHARE = 0.03;
const KEEP = 1;
const knownName = (equation: number): string => `known${equation}`;

export function esdirkStepper(model: Model, projection: Projection, tableau: Required<Tableau>): Stepper {
  const { kernels, method } = model;
  const demands = projection.equations.map(({ value, rhs, weight }, k) => {
    const quantity = mul(weight, sub(value, mul(scalar("step"), rhs)));
    return { quantity, shortfall: sub(column(knownName(k)), quantity), weight: ONE };
  });
  const objectiveFrom = compileObjective(kernels, demands, movingBlocks(model));
  const rightSides = kernels.evaluator(() => projection.equations.map(({ rhs, weight }) => mul(weight, rhs)));

  return async (from, step, samples) => {
    const where = await samples.at({ t: from.t + step / 2, theta: combine(from.theta, [step / 2], [from.rate]) });
    const start = await projection.values(from, where);
    const slopes = [await rightSides(inputsOf(where, from))];
    const advance = (bases: Float64Array[], weights: readonly number[]): Float64Array[] =>
      bases.map((base, e) =>
        combine(
          base,
          weights.map((weight) => step * weight),
          slopes.map((slope) => slope[e]),
        ),
      );
    const enough = (STAGE_SHARE * from.allowance(projection.sizeOf(start, where))) ** 2;

    let { t, theta, rate, damping } = from;
    for (let k = 1; k < tableau.a.length; k++) {
      const guess = combine(theta, [KEEP * (from.t + step * stageTime(tableau, k) - t)], [rate]);
      t = from.t + step * stageTime(tableau, k);
      const columns = Object.fromEntries(advance(start, tableau.a[k]).map((known, e) => [knownName(e), known]));
      const more = { columns, scalars: { step: tableau.diagonal * step } };
      const objective = objectiveFrom((x) => inputsOf(where, { t, theta: x }, more));
      const stage = await solveStage(
        objective,
        guess,
        projection.solve,
        method.galerkin.regularization ?? damping,
        enough,
      );
      if (!Number.isFinite(stage.cost)) return undefined;
      ({ x: theta, damping } = stage);
      rate = differenceQuotient(theta, from.theta, t - from.t).subarray(0, rate.length);
      slopes.push(await rightSides(inputsOf(where, { t, theta })));
    }

    const gap = Math.sqrt(
      sumOfSquares(
        advance(
          start.map((values) => new Float64Array(values.length)),
          tableau.error,
        ),
      ),
    );
    const allowance = from.allowance(projection.sizeOf(await projection.values({ t, theta }, where), where));
    return { theta, rate, damping, error: gap === 0 ? 0 : gap / allowance };
  };
}
