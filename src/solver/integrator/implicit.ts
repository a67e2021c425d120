/**
 * Diagonally implicit Runge-Kutta steps on U itself: each stage fits U − γh·f(U) to what the earlier ones gave
 * (Lubich and Nick 2025).
 * θ need not move smoothly, so redundant parameters cost neither accuracy nor step size.
 */
import { mul, scalar, sub } from "../../graph/build.ts";
import { clamp, combine, differenceQuotient, sumOfSquares } from "../../maths/vector.ts";
import { movingBlocks } from "../galerkin/equations.ts";
import type { Samples } from "../galerkin/measure.ts";
import { compileMisfit } from "../galerkin/misfit.ts";
import type { Galerkin, Residual } from "../galerkin/system.ts";
import type { Model } from "../model.ts";
import { coefficientBlocks, countEntries } from "../network/layout.ts";
import { withRidge } from "../optimizer/ridge.ts";
import type { Instant } from "../sampler/sampler.ts";
import { stageSolver } from "./stage.ts";
import { errorRatio, type Stepper } from "./stepper.ts";
import { stageTime, type Tableau } from "./tableaux.ts";

/** Each stage is solved to this share of the step's tolerance, so that five of them do not disturb the error estimate. */
const STAGE_SHARE = 0.03;
/** Damping pulls toward the guess. If that kept all of θ', weakly determined parameters would swing ever wider. */
const KEEP = 0.8;
/** For units that have a place: moving them is cheaper than reweighing them, and cancelling each other has a price. */
const COEFFICIENT_WEIGHT = 10;
const STAGE_RIDGE = 0.5;
/** Shorter steps cannot mend what the network does not fit, so a share of that eases the tolerance, up to a factor. */
const UNRESOLVED = { share: 0.02, most: 10 };
/** The error reported for a step with a stage that did not converge. It halves the step. */
const UNCONVERGED = 10;

type Values = Float64Array[];

export function implicitStepper(model: Model, galerkin: Galerkin, tableau: Tableau): Stepper {
  const { method, network } = model;
  const blocks = movingBlocks(model);
  const placed = network.bumps !== undefined && !method.network.frozen;
  const stageEquations = galerkin.equations.map(({ value, rhs, weight }) => ({
    value: sub(value, mul(scalar("step"), rhs)),
    weight,
  }));
  const misfit = compileMisfit(model, stageEquations, blocks);
  const weights = new Float64Array(countEntries(blocks)).fill(1);
  if (placed) weights.fill(COEFFICIENT_WEIGHT, 0, countEntries(coefficientBlocks(blocks)));
  const solveStage = stageSolver(method, galerkin.solve);
  const heights = (placed && network.heights?.()) || [];

  return async (from, step, samples) => {
    const where = await samples.at({ t: from.t + step / 2, theta: combine(from.theta, [step / 2], [from.rate]) });
    const start = await galerkin.values(from, where);
    const square = sumOfSquares(start);
    const enough = (STAGE_SHARE * from.tolerance(galerkin.sizeOf(start, where))) ** 2;
    const stages: Instant[] = [from];
    const slopes = [await galerkin.rightSides(from, where)];

    let { t, theta, rate, damping, residualRate } = from;
    let converged = true;
    let unresolved = 0;
    for (let k = 1; k < tableau.a.length && (converged || !tableau.error); k++) {
      const elapsed = step * stageTime(tableau, k);
      const guess = combine(theta, [KEEP * (from.t + elapsed - t)], [rate]);
      t = from.t + elapsed;
      const plain = misfit(where, t, advance(start, step, tableau.a[k], slopes), { step: tableau.diagonal * step });
      const objective = withRidge(
        plain,
        heights,
        STAGE_RIDGE * Math.max(enough, residualRate * square * elapsed ** 2),
        square,
      );
      const stage = await solveStage(objective, guess, { damping, weights }, () => enough);
      if (!Number.isFinite(stage.cost)) return undefined;
      ({ x: theta, damping, converged } = stage);
      unresolved = Math.max(0, stage.cost - objective.penalty(theta));
      residualRate = square > 0 ? unresolved / (square * elapsed ** 2) : 0;
      rate = differenceQuotient(theta, from.theta, elapsed).subarray(0, rate.length);
      stages.push({ t, theta });
      slopes.push(await galerkin.rightSides({ t, theta }, where));
    }

    // Judged by the trapezoidal rule, backward Euler's residual includes the error of its time step.
    const residual = residualOf(
      galerkin,
      stages,
      step,
      tableau.order === 1 ? [0.5, 0.5] : tableau.b.slice(0, stages.length),
    );
    const proposal = { theta, rate, damping, relativeRate: 0, residualRate, residual };
    if (!tableau.error) return proposal;
    if (!converged) return { ...proposal, error: UNCONVERGED };
    const nothing = start.map((values) => new Float64Array(values.length));
    const error = Math.sqrt(sumOfSquares(advance(nothing, step, tableau.error, slopes)));
    const size = galerkin.sizeOf(await galerkin.values({ t, theta }, where), where);
    const tolerance = from.tolerance(size);
    const attainable = clamp(UNRESOLVED.share * Math.sqrt(unresolved), tolerance, UNRESOLVED.most * tolerance);
    return { ...proposal, error: errorRatio(error, attainable) };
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
function residualOf(
  galerkin: Galerkin,
  stages: readonly Instant[],
  step: number,
  weights: readonly number[],
): Residual {
  return async (samples: Samples) => {
    const before = await galerkin.values(stages[0], samples);
    const after = await galerkin.values(stages[stages.length - 1], samples);
    const slopes: Values[] = [];
    for (const stage of stages) slopes.push(await galerkin.rightSides(stage, samples));
    return advance(
      after.map((values, e) => differenceQuotient(values, before[e], step)),
      -1,
      weights,
      slopes,
    );
  };
}
