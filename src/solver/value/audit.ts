/**
 * The error at the focus, by the dual-weighted residual (Becker and Rannacher 2001). The error e = U − u solves the
 * linearised equation with the residual as its source, so it is an expectation over paths. Only the residual is
 * sampled, and not the solution, so the noise is as small as the network is good.
 */
import { field, ONE, sub } from "../../graph/build.ts";
import { gradients } from "../../graph/derivative.ts";
import { randomStream } from "../../maths/random.ts";
import { euclideanNorm } from "../../maths/sample-statistics.ts";
import { average } from "../../maths/vector.ts";
import type { Focus } from "../../problem/domain/domain.ts";
import type { Problem } from "../../problem/problem.ts";
import type { Model } from "../model.ts";
import { leavesOf } from "../network/layout.ts";
import type { Network } from "../network/network.ts";
import { BATCH, type Expectation, PathSums } from "./expectation.ts";
import { compileMove, startAt } from "./paths.ts";
import { compileRemainder } from "./remainder.ts";
import { planRoute } from "./route.ts";
import { interpolate, type Trajectory } from "./trajectory.ts";

export interface Audit {
  /** The last θ, with the mean error taken off the network's constant if it has one. */
  readonly theta: readonly number[];
  /** ‖U‖ at the focus. The errors below are relative to it. */
  readonly size: number;
  /** The part of the error that only a better network lessens. */
  readonly networkError: number;
  /** The part that more paths would. */
  readonly samplingError: number;
  /** What that may be, where the paths were too few to tell how the error varies over the focus. */
  readonly networkBound: number;
  /** Of the error from path to path. */
  readonly deviation: number;
  readonly paths: number;
}

const FEWEST_BATCHES = 4;
/** Of the sampling error, for each interval of time. */
const QUADRATURE_SHARE = 0.05;
const PATH_ACCURACY = 0.1;
/** Along an axis without noise the paths start this share of its scale apart, or they would not show ∇e. */
const MARGIN = 0.02;
/** The sampling error is this many standard errors. */
export const CONFIDENCE = 2;
/** Of the tolerance. The sampling error then reaches all of it at four standard errors. */
export const SHARES = { network: 0.4, sampling: 0.5 };
/** The share of the paths' first-order bias that is taken to be left after its removal. */
const HIGHER_ORDERS = 0.25;

/** A path costs in proportion to the dimension. These take about a minute. */
export const mostPaths = ({ dimension }: Problem): number => Math.round(2e7 / Math.max(dimension, 20));

function constantOf({ outputs, blocks }: Network): number | undefined {
  const slopes = gradients(outputs[0], leavesOf(blocks));
  return blocks.find(({ axes }, k) => axes.length === 0 && slopes[k] === ONE)?.offset;
}

/** Adds paths until the sampling error has its share of the tolerance, or their number has reached `limit`. */
export async function audit(model: Model, trajectory: Trajectory, limit: number): Promise<Audit> {
  const { problem, network, method, seed } = model;
  const enough = SHARES.sampling * (method.tolerance as number);
  const [{ name, rhs, initial }] = problem.fields;
  const { compile, timeDerivative } = interpolate(model, trajectory);
  const focus = problem.domain.focus as Focus;
  const { end } = problem.time;
  const solution = compile([field(name)]);
  const running = compile([sub(timeDerivative, rhs)]);
  const move = compileMove(problem, compile);
  const [glimpse] = await solution(startAt(end, focus, BATCH, randomStream(seed, "size")).points, end);
  const integrand = {
    evaluate: running,
    allowed: (QUADRATURE_SHARE * enough * euclideanNorm(glimpse)) / Math.sqrt(BATCH),
  };
  const route = await planRoute(problem, move, {
    knots: trajectory.map(({ t }) => t),
    accuracy: PATH_ACCURACY,
    integrand,
  });
  const { mean, variance } = focus;
  const lengths = route.spread.map((spread, i) => spread || MARGIN * route.scale[i]);
  const widened = { mean, variance: variance.map((own, i) => (route.spread[i] ? own : lengths[i] ** 2)) };
  const starts = startAt(problem.time.end, widened, BATCH, randomStream(seed, "audit"));
  const sums = new PathSums(move, route, { running, last: compile([sub(field(name), initial)]) }, starts);
  const [values] = await solution(starts.points, end);
  const constant = constantOf(network);
  const isRegion = variance.some((own) => own > 0);

  function judge({ mean: error, standardError, startVariance, stepBias, lost }: Expectation) {
    const shift = constant === undefined ? 0 : error;
    const size = Math.sqrt(average(values.map((value) => (value - shift) ** 2)));
    const left = Math.sqrt((error - shift) ** 2 + (isRegion ? startVariance.value : 0));
    const doubt = (CONFIDENCE * standardError) ** 2 + (isRegion ? startVariance.standardError : 0);
    const bias = left + HIGHER_ORDERS * Math.abs(stepBias) + lost * size;
    const unresolved = isRegion ? Math.sqrt(left ** 2 + startVariance.standardError) - left : 0;
    return { shift, size, bias, unresolved, noise: Math.sqrt(left ** 2 + doubt) - left };
  }

  for (let batch = 1; ; batch++) {
    await sums.addBatch(randomStream(seed, "audit", batch));
    if (batch < FEWEST_BATCHES) continue;
    const found = sums.result();
    const { shift, size, bias, unresolved, noise } = judge(found);
    if (noise > enough * size && found.paths < limit) continue;
    const walk = { move, starts, stops: route.stops, lengths };
    const remainder = await compileRemainder(problem, compile, walk)(found, randomStream(seed, "remainder"));
    const relative = (error: number): number =>
      error === 0 ? 0 : Math.min(error / size, Number.MAX_VALUE) || Number.MAX_VALUE;
    return {
      theta: trajectory[trajectory.length - 1].theta.map((value, i) => (i === constant ? value - shift : value)),
      size,
      networkError: relative(bias + remainder),
      networkBound: relative(bias + remainder + unresolved),
      samplingError: relative(noise),
      deviation: relative(found.deviation),
      paths: found.paths,
    };
  }
}
