/** Fits the network to the initial condition: the paper's equation 9. */
import { mul } from "../../graph/build.ts";
import { interpret } from "../../graph/interpret.ts";
import { type Random, randomStream } from "../../maths/random.ts";
import { combine, sumOfSquares } from "../../maths/vector.ts";
import { undefinedStart } from "../advice.ts";
import { coefficientDamping } from "../damping.ts";
import { equationsOf } from "../galerkin/equations.ts";
import { inputsOf, type Samples } from "../galerkin/measure.ts";
import { compileMisfit, type Misfit } from "../galerkin/misfit.ts";
import { NEGLIGIBLE_FIELD } from "../galerkin/size.ts";
import { regularizedSolver } from "../linear/tikhonov.ts";
import { Memo } from "../memo.ts";
import type { Model } from "../model.ts";
import { coefficientBlocks } from "../network/layout.ts";
import { adam } from "../optimizer/adam.ts";
import { descend } from "../optimizer/gauss-newton.ts";
import { levenbergMarquardt } from "../optimizer/levenberg-marquardt.ts";
import type { Objective } from "../optimizer/objective.ts";
import { withRidge } from "../optimizer/ridge.ts";
import { fitSamples } from "./samples.ts";
import { startsFor } from "./starts.ts";
import { surveyInitial } from "./survey.ts";

export interface Fit {
  readonly theta: Float64Array;
  /** Relative, on test samples. */
  readonly error: number;
}

/** Samples with the initial condition's weighted values, and the sum of their squares. */
interface Data {
  readonly samples: Samples;
  readonly goals: readonly Float64Array[];
  readonly square: number;
}

/** The ridge, as a share of the misfit so far: it costs 5% of the error at most. */
const RIDGE = 0.1;

/** A fit with its test samples, each equation's weighted misfit on them, and the norm of what was fitted. */
export interface TestedFit extends Fit {
  readonly samples: Samples;
  readonly misfits: Float64Array[];
  readonly size: number;
}

export interface Fitter {
  /** From a start of its own. */
  replicate(index: number, random: Random, memo: Memo): Promise<Fit>;
  improve(theta: Float64Array, random: Random): Promise<TestedFit>;
}

export async function createFitter(model: Model, surveyMemo: Memo): Promise<Fitter> {
  const { problem, method, network, kernels, backend } = model;
  const survey = await surveyInitial(model, surveyMemo);
  const startOf = await startsFor(model, survey);
  const equations = equationsOf(model);
  const coefficients = coefficientBlocks(network.blocks);
  const values = kernels.evaluator(() => equations.map(({ value, weight }) => mul(weight, value)));
  const misfit = compileMisfit(model, equations, network.blocks);
  const linearMisfit = compileMisfit(model, equations, coefficients);

  // Users' formulas may overflow or cancel in a GPU's float32, so the initial condition is evaluated on the host.
  async function dataFor(theta: Float64Array, random: Random): Promise<Data> {
    const samples = await fitSamples(model, survey, theta, random);
    const goals = interpret(
      equations.map(({ initial, weight }) => mul(weight, initial)),
      samples,
    );
    const square = sumOfSquares(goals);
    if (!Number.isFinite(square)) throw undefinedStart();
    return { samples, goals, square };
  }
  const on = (objective: Misfit, { samples, goals }: Data): Objective => objective(samples, problem.time.start, goals);

  function optimize(start: Float64Array, data: Data, iterations: number, memo: Memo): Promise<Float64Array> {
    const objective = on(misfit, data);
    const { square } = data;
    const { type, learningRate, tolerance } = method.fit;
    if (type === "adam") return adam(objective, start, { iterations, learningRate: learningRate as number }, memo);
    const heights = network.heights?.() ?? [];
    const ridged = (cost: number): Objective => withRidge(objective, heights, RIDGE * cost, square);
    const enough = tolerance ** 2 * square;
    return levenbergMarquardt(
      ridged,
      start,
      regularizedSolver(backend.epsilon, network.blocks),
      { iterations, enough },
      memo,
    );
  }

  async function tested(theta: Float64Array): Promise<TestedFit> {
    const test = await dataFor(theta, randomStream(model.seed, "fit test"));
    const found = await values(inputsOf(test.samples, { t: problem.time.start, theta }));
    const misfits = test.goals.map((goal, k) => combine(goal, [-1], [found[k]]));
    const error = relativeError(misfits, test);
    const size = Math.sqrt(test.square);
    return { theta, error: Number.isFinite(error) ? error : Number.MAX_VALUE, samples: test.samples, misfits, size };
  }

  async function improve(theta: Float64Array, random: Random): Promise<TestedFit> {
    return tested(await optimize(theta, await dataFor(theta, random), method.fit.iterations, new Memo()));
  }

  async function replicate(index: number, random: Random, memo: Memo): Promise<Fit> {
    const start = startOf(index, random);
    let theta = network.guess(start, random);
    let data = await dataFor(theta, random);
    if (coefficients.length > 0 && (!method.network.nonnegative || method.network.frozen)) {
      const solve = regularizedSolver(backend.epsilon, coefficients);
      const damping = coefficientDamping(network.bumps !== undefined && !start.isLattice);
      theta = (await descend(on(linearMisfit, data), theta, { damping }, solve)).x;
    }
    // Samples that follow the units are drawn again once those have moved.
    const rounds = method.network.frozen === "equidistant" ? 0 : survey.cover ? 2 : 1;
    for (let round = 0; round < rounds; round++) {
      if (round > 0) data = await dataFor(theta, random);
      const iterations = Math.ceil(method.fit.iterations / rounds);
      theta = await memo.part(round).once((inner) => optimize(theta, data, iterations, inner));
    }
    return { theta, error: (await tested(theta)).error };
  }

  return { replicate, improve };
}

/** Of all fields together, or of a single one if that is worse: the joint norm hides a small field. */
function relativeError(gaps: readonly Float64Array[], { goals, square }: Data): number {
  const shares = goals.map((goal, k) => {
    const own = sumOfSquares([goal]);
    return own > NEGLIGIBLE_FIELD ** 2 * square ? sumOfSquares([gaps[k]]) / own : 0;
  });
  return Math.sqrt(Math.max(sumOfSquares(gaps) / (square || 1), ...shares));
}
