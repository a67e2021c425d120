/** The first θ. A derived network holds the initial condition already; any other is fitted to it. */
import { column, mul } from "../../graph/build.ts";
import { coordinateColumns, interpret, type Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { randomStream } from "../../maths/random.ts";
import { average, clamp, combine, sumOfSquares } from "../../maths/vector.ts";
import { InputError } from "../../support/errors.ts";
import { WEIGHT } from "../galerkin/equations.ts";
import { inputsOf, samplesOf } from "../galerkin/measure.ts";
import { compileMisfit } from "../galerkin/misfit.ts";
import { regularizedSolver } from "../linear/tikhonov.ts";
import type { Model } from "../model.ts";
import { type DerivedNetwork, isDerived } from "../network/derived/derived.ts";
import { fillBlock } from "../network/layout.ts";
import { levenbergMarquardt } from "../optimizer/levenberg-marquardt.ts";
import { varianceOf } from "./paths.ts";
import { aimUnits } from "./ridges.ts";

/** As shares of the samples' spread across a kink. Too few samples would fall within a narrower one. */
const WIDTH = { least: 0.02, most: 0.1 };

/** In standard deviations of the samples: the bends of the units along an axis cover this far to either side. */
const AXIAL_REACH = 2.4;

/** Gives the kinks their widths, and spreads the units along each axis over the points. */
function scaledTo(points: Points, network: DerivedNetwork, tolerance: number): Float64Array {
  const valuesOf = (root: Node): Float64Array =>
    interpret([root], { count: points[0].length, columns: coordinateColumns(points) })[0];
  const theta = network.start.slice();
  // Smoothing adds the square of the width's share to a price.
  const share = clamp(Math.sqrt(tolerance), WIDTH.least, WIDTH.most);
  for (const { squaredWidth, gap } of network.kinks)
    theta[squaredWidth.offset] = share ** 2 * (varianceOf(valuesOf(gap)) || 1);
  for (const { biases, weights, input } of network.axials) {
    const [values, count] = [valuesOf(input), biases.axes[0].size];
    const spacing = (2 * AXIAL_REACH * Math.sqrt(varianceOf(values))) / count;
    fillBlock(theta, weights[0], () => 2 / spacing);
    fillBlock(theta, biases, (k) => 2 * k + 1 - count - (2 * average(values)) / spacing);
  }
  return theta;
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

  let theta = isDerived(network)
    ? scaledTo(points, network, method.tolerance as number)
    : (network.start as Float64Array);
  if (isDerived(network) && network.ridges) {
    const evidence = { points, residual: await misfitAt(theta) };
    theta = aimUnits(network, theta, 0, evidence, randomStream(seed, "first units")).theta;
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
