/**
 * The error at the focus, by the dual-weighted residual (Becker and Rannacher 2001). The error e = U − u solves the
 * linearised equation with the residual as its source, so it is an expectation over paths. Only the residual is
 * sampled, and not the solution, so the noise is as small as the network is good.
 */
import { field, ONE, sub } from "../../graph/build.ts";
import { gradients } from "../../graph/derivative.ts";
import { randomStream } from "../../maths/random.ts";
import { euclideanNorm } from "../../maths/sample-statistics.ts";
import type { Focus } from "../../problem/domain/domain.ts";
import type { Problem } from "../../problem/problem.ts";
import type { Model } from "../model.ts";
import { leavesOf } from "../network/layout.ts";
import type { Network } from "../network/network.ts";
import { BATCH, PathSums } from "./expectation.ts";
import { isLinear } from "./linearised.ts";
import { compileMove, startAt } from "./paths.ts";
import { nonlinearRemainder } from "./remainder.ts";
import { planRoute } from "./route.ts";
import { interpolate, type Trajectory } from "./trajectory.ts";
import { judge } from "./verdict.ts";

export interface DualEstimate {
  /** The last θ, with the mean error taken off the network's constant if it has one. */
  readonly theta: readonly number[];
  /** ‖U‖ at the focus. The errors below are relative to it. */
  readonly size: number;
  /** The part of the error that only a better network lessens. */
  readonly networkError: number;
  /** What that may be, where the paths were too few to tell how the error varies over the focus. */
  readonly networkBound: number;
  /** The part that comes from the paths: their noise, and their steps. */
  readonly samplingError: number;
  /** Of the error from path to path, without the initial condition's part, which no later unit can lessen. */
  readonly deviation: number;
  readonly paths: number;
}

const FEWEST_BATCHES = 4;
/** Of the sampling error, for each interval of time. */
const QUADRATURE_SHARE = 0.05;
const PATH_ACCURACY = 0.1;
/** Along an axis without noise the paths start this share of its scale apart, if the nonlinear remainder needs ∇e. */
const MARGIN = 0.1;
/** Of the tolerance. The sampling error then reaches all of it at four standard errors. */
export const SHARES = { network: 0.4, sampling: 0.5 };

/** Where the most paths are this many times too few, as for a value of zero, it stops as many times sooner. */
const HOPELESS = 20;
const USUAL_STOPS = 40;

/** A path costs in proportion to the dimension. These take a minute or two. */
export const mostPaths = ({ dimension }: Problem): number => Math.round(2e7 / Math.max(dimension, 20));

function constantOf({ outputs, blocks }: Network): number | undefined {
  const slopes = gradients(outputs[0], leavesOf(blocks));
  return blocks.find(({ axes }, k) => axes.length === 0 && slopes[k] === ONE)?.offset;
}

/** Adds paths until the sampling error has its share of the tolerance, or `limit` paths would not bring it near. */
export async function dualEstimate(model: Model, trajectory: Trajectory, limit: number): Promise<DualEstimate> {
  const { problem, network, method, seed, monitor } = model;
  const [{ name, rhs, initial }] = problem.fields;
  const { end } = problem.time;
  const { mean, variance } = problem.domain.focus as Focus;
  const enough = SHARES.sampling * (method.tolerance as number);
  const { compile, timeDerivative } = interpolate(model, trajectory);
  const [solution, running, last] = [field(name), sub(timeDerivative, rhs), sub(field(name), initial)].map((root) =>
    compile([root]),
  );
  const move = compileMove(problem, compile);

  const [glimpse] = await solution(startAt(end, { mean, variance }, BATCH, randomStream(seed, "size")).points, end);
  const integrand = {
    evaluate: running,
    allowed: (QUADRATURE_SHARE * enough * euclideanNorm(glimpse)) / Math.sqrt(BATCH),
  };
  const route = await planRoute(problem, move, {
    knots: trajectory.map(({ t }) => t),
    accuracy: PATH_ACCURACY,
    integrand,
  });
  const margin = isLinear(problem.fields[0]) ? 0 : MARGIN;
  const widened = {
    mean,
    variance: variance.map((own, i) => (own || route.noise[i] ? own : (margin * route.scale[i]) ** 2)),
  };
  const starts = startAt(end, widened, BATCH, randomStream(seed, "audit"));
  const [values] = await solution(starts.points, end);
  const sums = new PathSums(move, route, { running, last }, starts);
  const constant = constantOf(network);
  // Starts around a point see its error only up to a curvature, which is a share of the variation between them.
  const share = variance.some(Boolean) ? 1 : widened.variance.some(Boolean) ? MARGIN : 0;
  const affordable = limit * Math.min(1, USUAL_STOPS / route.stops.length);

  for (let batch = 1; ; batch++) {
    await sums.addBatch(randomStream(seed, "audit", batch));
    if (batch < FEWEST_BATCHES) continue;
    const found = sums.result();
    const { shift, size, left, bias, unresolved, noise } = judge(found, values, constant !== undefined, share);
    const needed = found.paths * (noise / (enough * size)) ** 2;
    const most = needed > HOPELESS * affordable ? affordable / HOPELESS : affordable;
    if (found.paths < Math.min(needed, most)) {
      monitor.progress("solve", 1, `checking the error at the focus on ${found.paths} paths`);
      continue;
    }
    const walk = { move, starts, route };
    const remainder = await nonlinearRemainder(model, compile, walk, found);
    // The rule in time was tested at points that stand still, and only so far.
    const quadratureError = route.quadratureError + Math.min(Math.abs(shift) / 10, integrand.allowed);
    const relative = (error: number): number =>
      error === 0 ? 0 : Math.min(error / size, Number.MAX_VALUE) || Number.MAX_VALUE;
    return {
      theta: trajectory[trajectory.length - 1].theta.map((value, i) => (i === constant ? value - shift : value)),
      size,
      networkError: relative(left + remainder),
      networkBound: relative(left + remainder + unresolved),
      samplingError: relative(noise + bias + quadratureError),
      deviation: relative(Math.sqrt(Math.max(0, found.deviation ** 2 - found.lastDeviation ** 2))),
      paths: found.paths,
    };
  }
}
