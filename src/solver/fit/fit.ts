/** Fits the network to the initial condition. */
import { column, mul, ONE, sub } from "../../graph/build.ts";
import { type Inputs, interpret } from "../../graph/interpret.ts";
import { type Random, randomStream } from "../../maths/random.ts";
import { sumOfSquares } from "../../maths/vector.ts";
import { InputError } from "../../support/errors.ts";
import type { Model } from "../context.ts";
import { equationsOf } from "../galerkin/equations.ts";
import { inputsOf } from "../galerkin/measure.ts";
import { regularizedSolver } from "../galerkin/regularized.ts";
import { coefficientBlocks, countEntries } from "../network/layout.ts";
import { adam } from "../optimizer/adam.ts";
import { descend } from "../optimizer/gauss-newton.ts";
import { levenbergMarquardt } from "../optimizer/levenberg-marquardt.ts";
import { compileObjective, type Objective } from "../optimizer/objective.ts";
import { placementFor } from "./placement.ts";
import { withRidge } from "./ridge.ts";
import { fitSamples } from "./samples.ts";
import { surveyInitial } from "./survey.ts";

export interface Fit {
  readonly theta: Float64Array;
  /** Relative, on test samples. */
  readonly error: number;
}

/** Samples with the initial condition's weighted values, and the sum of their squares. */
interface Data {
  inputsFor(theta: Float64Array): Inputs;
  readonly square: number;
}

const COEFFICIENT_DAMPING = 1e-8;
const goalName = (equation: number): string => `goal${equation}`;

/** One fit for each replicate, lazily. */
export async function* fitReplicates(model: Model): AsyncGenerator<Fit> {
  const { method, seed, monitor } = model;
  const fit = await createFitter(model);
  for (let replicate = 0; replicate < method.fit.replicates; replicate++) {
    monitor.progress("fit", replicate / method.fit.replicates, `${method.network.units} units`);
    yield await fit(replicate, randomStream(seed, "fit", replicate));
  }
}

async function createFitter(model: Model): Promise<(replicate: number, random: Random) => Promise<Fit>> {
  const { problem, method, network, kernels, backend } = model;
  const survey = await surveyInitial(model);
  const equations = equationsOf(model);
  const demands = equations.map(({ value, weight }, k) => {
    const quantity = mul(weight, value);
    return { quantity, shortfall: sub(column(goalName(k)), quantity), weight: ONE };
  });
  const coefficients = coefficientBlocks(network.blocks);
  const misfit = compileObjective(kernels, demands, network.blocks);
  const linearMisfit = compileObjective(kernels, demands, coefficients);

  // Users' formulas may overflow or cancel in a GPU's float32, so the initial condition is evaluated on the host.
  async function dataFor(theta: Float64Array, random: Random): Promise<Data> {
    const samples = await fitSamples(model, survey, theta, random);
    const goals = interpret(
      equations.map(({ initial, weight }) => mul(weight, initial)),
      samples,
    );
    const square = sumOfSquares(goals);
    if (!Number.isFinite(square)) {
      throw new InputError("the initial condition is not finite everywhere in the domain", {
        path: ["pde", "initial"],
      });
    }
    const columns = Object.fromEntries(goals.map((values, k) => [goalName(k), values]));
    return { square, inputsFor: (x) => inputsOf(samples, { t: problem.time.start, theta: x }, { columns }) };
  }

  function optimize(start: Float64Array, { inputsFor, square }: Data, iterations: number): Promise<Float64Array> {
    const objective = misfit(inputsFor);
    const { type, learningRate, tolerance } = method.fit;
    if (type === "adam") return adam(objective, start, { iterations, learningRate: learningRate as number });
    const ridged = (cost: number): Objective => withRidge(objective, countEntries(coefficients), cost / square);
    const enough = tolerance ** 2 * square;
    return levenbergMarquardt(ridged, start, regularizedSolver(backend, network.blocks), { iterations, enough });
  }

  return async (replicate, random) => {
    let theta = network.guess(placementFor(model, survey, replicate, random), random);
    let data = await dataFor(theta, random);
    if (!method.network.nonnegative || method.network.frozen) {
      const solve = regularizedSolver(backend, coefficients);
      theta = (await descend(linearMisfit(data.inputsFor), theta, COEFFICIENT_DAMPING, solve)).x;
    }
    // Samples that follow the units are drawn again once those have moved.
    const rounds = method.network.frozen === "equidistant" ? 0 : survey.cover ? 2 : 1;
    for (let round = 0; round < rounds; round++) {
      if (round > 0) data = await dataFor(theta, random);
      theta = await optimize(theta, data, Math.ceil(method.fit.iterations / rounds));
    }
    const test = await dataFor(theta, randomStream(model.seed, "fit test"));
    const cost = await misfit(test.inputsFor).cost(theta);
    return { theta, error: Math.sqrt(test.square > 0 ? cost / test.square : cost) };
  };
}
