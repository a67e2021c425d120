/**
 * What the paths know of the error. A network with the residual r = (u_t − f)/u solves u_t = f + r u, so by the formula
 * of Feynman and Kac, u/u_true at x is the mean of exp(∫r dt) over the paths that end at x. Each path carries that
 * log-weight. Those that the fit sees steer it toward the true density; the others measure what is left.
 */
import type { Inputs, Points } from "../../../graph/interpret.ts";
import type { Random } from "../../../maths/random.ts";
import { rangeOf, total } from "../../../maths/sample-statistics.ts";
import { combine, dot } from "../../../maths/vector.ts";
import { coefficientDamping } from "../../damping.ts";
import { regularizedSolver } from "../../linear/tikhonov.ts";
import { coefficientBlocks } from "../../network/layout.ts";
import { type LogModel, part, pointsOf, samplesAt, withTheta } from "./model.ts";
import type { Trapezoid } from "./trapezoid.ts";

/** The first so many paths are never fitted. */
export const TEST_PATHS = 4096;

/**
 * Diffusion wipes out an old residual's effect on u, but its scatter stays in the weights. So they fade, at these
 * shares of the residual's own rate of decay: slowly where they steer, and as fast as the error does where they measure.
 */
const FADING = { fitted: 0.05, tested: 0.5 };
/** Weights that scatter more than this rest on a few paths. */
const MOST_SCATTER = 0.3;
/** No single path is given a weight outside e^±this. */
const LARGEST = 3;

export const rootMeanSquare = (values: Float64Array): number => Math.sqrt(dot(values, values) / values.length);

/** Weight − 1. Fading is linear in it, and so keeps every mean over the paths in balance. */
export const excessOf = (logWeights: Float64Array): Float64Array =>
  logWeights.map((log) => Math.expm1(Math.min(LARGEST, log)));
const logOf = (excess: number): number => Math.log(Math.max(1 + excess, Math.exp(-LARGEST)));

/** For `count` fitted paths. One that was not fitted before starts afresh. */
export function fadedForFit(logWeights: Float64Array, count: number, decay: number): Float64Array {
  const excess = excessOf(logWeights);
  const kept = Math.min(Math.exp(-FADING.fitted * decay), MOST_SCATTER / rootMeanSquare(excess));
  return Float64Array.from({ length: count }, (_, s) => logOf(kept * (excess[s] ?? 0)));
}

/** Errors that the network could have expressed, such as the share of a well, may last for ever, and do not fade. */
export async function fadedForTest(
  model: LogModel,
  theta: Float64Array,
  z: Points,
  logWeights: Float64Array,
  decay: number,
): Promise<Float64Array> {
  const { regression, blocks } = model.equation(theta);
  const known = excessOf(logWeights);
  const solve = regularizedSolver(model.task.backend.epsilon, coefficientBlocks(blocks));
  const fitted = await solve(await regression(withTheta(samplesAt(z, { known }), theta)), {
    damping: coefficientDamping(false),
  });
  if (!fitted) return logWeights;
  const coefficients = theta.slice();
  coefficients.set(fitted.delta);
  const kept = Math.exp(-FADING.tested * decay);
  return (await model.logValues(coefficients, z)).map((lasting, s) => logOf(lasting + kept * (known[s] - lasting)));
}

/**
 * The root mean square in the measure u² dx, of values at paths where log u is `logs`. Past ten dimensions too few
 * paths come near the peak, and a lower power of u stands in.
 */
export function normOf(values: Float64Array, logs: Float64Array, d: number): number {
  const [power, [, top]] = [Math.min(1, Math.sqrt(10 / d)), rangeOf(logs)];
  const shares = logs.map((log) => Math.exp(power * (log - top)));
  return Math.sqrt(total(shares.map((share, s) => share * values[s] ** 2)) / total(shares));
}

export const logWeightsAt = async (model: LogModel, inputs: Inputs, theta: Float64Array): Promise<Float64Array> =>
  (await model.equation(theta).residuals(withTheta(inputs, theta)))[0];

/** The relative error of a θ, by the weights that it leaves on the tested paths. */
export async function errorAt(model: LogModel, inputs: Inputs, theta: Float64Array): Promise<number> {
  const logs = await model.logValues(theta, pointsOf(inputs, model.d));
  return normOf(excessOf(await logWeightsAt(model, inputs, theta)), logs, model.d);
}

/** In standard deviations: short for a difference quotient, and long for float32. */
const NUDGE = 0.05;

/** The rate at which diffusion wipes out a step's residual r: the Rayleigh quotient ‖√D ∇r‖²/‖r‖². */
export async function decayRate(
  model: LogModel,
  trapezoid: Trapezoid,
  theta: Float64Array,
  tested: Points,
  random: Random,
): Promise<number> {
  const z = part(tested, 0, TEST_PATHS / 2);
  const noise = trapezoid.noise();
  const scale = NUDGE / (noise.norm() / Math.sqrt(model.d));
  if (!Number.isFinite(scale)) return 0;
  const normals = z.map(({ length }) => random.normals(length));
  const nudged = z.map((x, i) =>
    combine(
      x,
      noise.getRow(i).map((entry) => scale * entry),
      normals,
    ),
  );
  const residualAt = async (points: Points): Promise<Float64Array> =>
    logWeightsAt(model, (await trapezoid.collocate(points, new Float64Array(z[0].length))).inputs, theta);
  const [here, there, logs] = [await residualAt(z), await residualAt(nudged), await model.logValues(theta, z)];
  return (normOf(combine(there, [-1], [here]), logs, model.d) / (scale * normOf(here, logs, model.d))) ** 2 || 0;
}
