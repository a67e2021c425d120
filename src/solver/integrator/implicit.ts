/**
 * Diagonally implicit Runge-Kutta steps on U itself: each stage fits U − γh·f(U) to what the earlier ones gave.
 * θ need not move smoothly, so redundant parameters cost neither accuracy nor step size.
 */
import { mul, scalar, sub } from "../../graph/build.ts";
import { clamp, combine, differenceQuotient, sumOfSquares } from "../../maths/vector.ts";
import type { Model } from "../context.ts";
import { movingBlocks } from "../galerkin/equations.ts";
import type { Samples } from "../galerkin/measure.ts";
import { compileMisfit } from "../galerkin/misfit.ts";
import type { Projection } from "../galerkin/projection.ts";
import { coefficientBlocks, countEntries } from "../network/layout.ts";
import { withRidge } from "../optimizer/ridge.ts";
import type { Instant } from "../sampler/sampler.ts";
import { stageSolver } from "./stage.ts";
import { type Defect, errorRatio, type Stepper } from "./stepper.ts";
import { stageTime, type Tableau } from "./tableaux.ts";

/** Each stage is solved to this share of the step's allowance. */
const STAGE_SHARE = 0.03;
/** Damping pulls toward the guess. If that kept all of θ', weakly determined parameters would swing ever wider. */
const KEEP = 0.8;
/** For units that have a place: moving them is cheaper than reweighing them, and cancelling each other has a price. */
const COEFFICIENT_INERTIA = 10;
const STAGE_RIDGE = 0.5;
/** Shorter steps cannot mend what the network does not fit, so a share of that eases the allowance, up to a factor. */
const UNFITTED = { share: 0.02, most: 10 };
/** The error reported for a step with a stage that did not converge. It halves the step. */
const UNCONVERGED = 10;

type Values = Float64Array[];

export function implicitStepper(model: Model, projection: Projection, tableau: Tableau): Stepper {
  const { method, network } = model;
  const blocks = movingBlocks(model);
  const placed = network.tendency !== undefined && !method.network.frozen;
  const stageEquations = projection.equations.map(({ value, rhs, weight }) => ({
    value: sub(value, mul(scalar("step"), rhs)),
    weight,
  }));
  const misfit = compileMisfit(model, stageEquations, blocks);
  const inertia = new Float64Array(countEntries(blocks)).fill(1);
  if (placed) inertia.fill(COEFFICIENT_INERTIA, 0, countEntries(coefficientBlocks(blocks)));
  const solveStage = stageSolver(method.integrator, (system, damping) =>
    projection.solve(system, damping, { inertia }),
  );
  const heights = (placed && network.heights) || [];

  return async (from, step, samples) => {
    const where = await samples.at({ t: from.t + step / 2, theta: combine(from.theta, [step / 2], [from.rate]) });
    const start = await projection.values(from, where);
    const square = sumOfSquares(start);
    const enough = (STAGE_SHARE * from.allowance(projection.sizeOf(start, where))) ** 2;
    const stages: Instant[] = [from];
    const slopes = [await projection.rightSides(from, where)];

    let { t, theta, rate, damping, level } = from;
    let converged = true;
    let unfitted = 0;
    for (let k = 1; k < tableau.a.length && (converged || !tableau.error); k++) {
      const elapsed = step * stageTime(tableau, k);
      const guess = combine(theta, [KEEP * (from.t + elapsed - t)], [rate]);
      t = from.t + elapsed;
      const plain = misfit(where, t, advance(start, step, tableau.a[k], slopes), { step: tableau.diagonal * step });
      const objective = withRidge(
        plain,
        heights,
        STAGE_RIDGE * Math.max(enough, level * square * elapsed ** 2),
        square,
      );
      const stage = await solveStage(objective, guess, method.galerkin.regularization ?? damping, enough);
      if (!Number.isFinite(stage.cost)) return undefined;
      ({ x: theta, damping, converged } = stage);
      unfitted = Math.max(0, stage.cost - objective.charge(theta));
      level = square > 0 ? unfitted / (square * elapsed ** 2) : 0;
      rate = differenceQuotient(theta, from.theta, elapsed).subarray(0, rate.length);
      stages.push({ t, theta });
      slopes.push(await projection.rightSides({ t, theta }, where));
    }

    // Judged by the trapezoidal rule, backward Euler's defect includes the error of its time step.
    const defect = defectOf(projection, stages, step, tableau.order === 1 ? [0.5, 0.5] : tableau.b);
    const proposal = { theta, rate, damping, level, defect };
    if (!tableau.error) return proposal;
    if (!converged) return { ...proposal, error: UNCONVERGED };
    const nothing = start.map((values) => new Float64Array(values.length));
    const gap = Math.sqrt(sumOfSquares(advance(nothing, step, tableau.error, slopes)));
    const size = projection.sizeOf(await projection.values({ t, theta }, where), where);
    const allowance = from.allowance(size);
    const attainable = clamp(UNFITTED.share * Math.sqrt(unfitted), allowance, UNFITTED.most * allowance);
    return { ...proposal, error: errorRatio(gap, attainable) };
  };
}

function advance(bases: Values, step: number, weights: readonly number[], slopes: readonly Values[]): Values {
  const scaled = weights.map((weight) => step * weight);
  return bases.map((base, e) =>
    combine(
      base,
      scaled,
      slopes.map((slope) => slope[e]),
    ),
  );
}

/** (U⁺ − U)/h − Σ b·f over the stages. */
function defectOf(
  projection: Projection,
  stages: readonly Instant[],
  step: number,
  weights: readonly number[],
): Defect {
  return async (samples: Samples) => {
    const before = await projection.values(stages[0], samples);
    const after = await projection.values(stages[stages.length - 1], samples);
    const slopes: Values[] = [];
    for (const stage of stages) slopes.push(await projection.rightSides(stage, samples));
    return advance(
      after.map((values, e) => differenceQuotient(values, before[e], step)),
      -1,
      weights,
      slopes,
    );
  };
}
