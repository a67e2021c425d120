/** The first θ. A derived network holds the initial condition already; any other is fitted to it. */
import { column, mul } from "../../graph/build.ts";
import { coordinateColumns, interpret, type Points } from "../../graph/interpret.ts";
import { randomStream } from "../../maths/random.ts";
import { clamp, combine, sumOfSquares } from "../../maths/vector.ts";
import { InputError } from "../../support/errors.ts";
import { WEIGHT } from "../galerkin/equations.ts";
import { inputsOf, samplesOf } from "../galerkin/measure.ts";
import { compileMisfit } from "../galerkin/misfit.ts";
import { regularizedSolver } from "../linear/tikhonov.ts";
import type { Model } from "../model.ts";
import { type DerivedNetwork, isDerived } from "../network/derived/derived.ts";
import { levenbergMarquardt } from "../optimizer/levenberg-marquardt.ts";
import { varianceOf } from "./paths.ts";
import { aimUnits } from "./ridges.ts";

/** As shares of the samples' spread across a kink. Too few samples would fall within a narrower one. */
const WIDTH = { least: 0.02, most: 0.1 };

/** Smoothing adds the square of the width's share to a price, so that share is the tolerance's root. */
export function withKinksWidened(
  { method }: Model,
  network: DerivedNetwork,
  theta: Float64Array,
  points: Points,
): Float64Array {
  const share = clamp(Math.sqrt(method.tolerance as number), WIDTH.least, WIDTH.most);
  const inputs = { count: points[0].length, columns: coordinateColumns(points) };
  const gaps = interpret(
    network.kinks.map(({ gap }) => gap),
    inputs,
  );
  const widened = theta.slice();
  network.kinks.forEach(({ squaredWidth }, k) => {
    widened[squaredWidth.offset] = share ** 2 * (varianceOf(gaps[k]) || 1);
  });
  return widened;
}

/** The points are where the paths from the focus arrive. The error is relative. */
export async function firstTheta(model: Model, points: Points): Promise<{ theta: Float64Array; error: number }> {
  const { problem, network, method, backend, seed } = model;
  const t = problem.time.start;
  const samples = samplesOf(model, points, []);
  const equation = { value: network.outputs[0], weight: column(WEIGHT) };
  const goals = interpret([mul(equation.weight, problem.fields[0].initial)], samples);
  if (!Number.isFinite(sumOfSquares(goals))) {
    throw new InputError("the initial condition is not finite everywhere that the equation can carry the focus", {
      path: ["pde", problem.time.backward ? "terminal" : "initial"],
    });
  }
  const values = model.kernels.evaluator(() => [mul(equation.weight, equation.value)]);
  const misfitAt = async (theta: Float64Array): Promise<Float64Array> =>
    combine(goals[0], [-1], await values(inputsOf(samples, { t, theta })));

  let theta = network.start as Float64Array;
  if (isDerived(network)) {
    if (network.ridges) {
      const residual = await misfitAt(withKinksWidened(model, network, theta, points));
      theta = aimUnits(network, 0, { points, residual }, randomStream(seed, "first units"));
    }
    theta = withKinksWidened(model, network, theta, points);
  }
  // A fit of all parameters would only sharpen the kinks again.
  const blocks = isDerived(network) ? (network.isExact ? [] : network.generalBlocks) : network.blocks;
  if (blocks.length > 0) {
    const objective = compileMisfit(model, [equation], blocks)(samples, t, goals);
    const stopping = { iterations: method.fit.iterations, enough: backend.epsilon * sumOfSquares(goals) };
    theta = await levenbergMarquardt(() => objective, theta, regularizedSolver(backend.epsilon, blocks), stopping);
  }
  return { theta, error: Math.sqrt(sumOfSquares([await misfitAt(theta)]) / (sumOfSquares(goals) || 1)) };
}
