/** One attempted step: carry the paths, fit the network on them, judge the step, resize, and measure the error. */
import { inverse } from "ml-matrix";
import type { Points } from "../../../graph/interpret.ts";
import { type Random, randomStream } from "../../../maths/random.ts";
import { concatenate } from "../../../maths/sample-statistics.ts";
import { average, combine } from "../../../maths/vector.ts";
import { pack, unpack } from "../../network/ridge-density.ts";
import { logDeterminant } from "../../network/ridge-distribution.ts";
import { instantOf } from "../../state.ts";
import type { Attempt } from "../march.ts";
import { radiusOf } from "./guard.ts";
import { imposeMoments, leastImposed } from "./impose.ts";
import { type LogModel, part } from "./model.ts";
import { carry } from "./paths.ts";
import { AIM, fittedPaths, grown, posing, pruned, type Sized } from "./resize.ts";
import { decode, encode, type LogState } from "./state.ts";
import { Trapezoid } from "./trapezoid.ts";
import * as weights from "./weights.ts";

const { TEST_PATHS } = weights;

/** The rule's error is added to the weights, and the next step takes it out. So a step may have this share of the whole. */
const LOCAL_ERROR = 0.1;
const ITERATIONS = 2;
/** Units that one step may add, and steps between searches that find nothing. */
const GROWTH = { births: 2, pause: 8 };
/** However good the network seems, its moments are checked after so many steps. */
const CHECK_EVERY = 16;

const FAILED = { error: Number.POSITIVE_INFINITY };

/** The paths halfway and at the end, and θ moved along with their frame. */
async function transport(
  model: LogModel,
  state: LogState,
  step: number,
  random: Random,
): Promise<{ halfway: Points; points: Points; substep: number; theta: Float64Array } | undefined> {
  const { paths, settings } = model;
  const density = unpack(model.d, instantOf(state).theta);
  const start = { points: decode(state.paths, model.d), substep: state.substep };
  const half = { t: state.t, step: step / 2, tolerance: Math.max(settings.tolerance, settings.paths ** -0.5) };
  const middle = await carry(paths, start, density.whitening, half, random);
  const end = middle && (await carry(paths, middle, density.whitening, { ...half, t: state.t + step / 2 }, random));
  const frame = end && (await paths.nextFrame(start.points, density.whitening, end.points));
  if (!frame || !Number.isFinite(frame.sum())) return undefined;
  const whitening = inverse(frame);
  const quadratic = combine(
    density.quadratic,
    [logDeterminant({ whitening }) - logDeterminant(density)],
    [Float64Array.of(1)],
  );
  return { ...end, halfway: middle.points, theta: pack({ ...density, quadratic, whitening }) };
}

export async function attemptStep(model: LogModel, state: LogState, step: number): Promise<Attempt<LogState>> {
  const { d, settings } = model;
  const random = randomStream(model.task.seed, "paths", state.steps);
  const moved = await transport(model, state, step, random);
  if (!moved) return FAILED;

  // A step's residual acts on u as if it were all made halfway, so the equation is enforced at the paths there.
  const trapezoid = new Trapezoid(model, instantOf(state), step, moved.theta);
  const used = TEST_PATHS + fittedPaths(d, state.labels.length, settings.paths);
  const z = await model.paths.map(inverse(trapezoid.frameAt(state.t + step / 2)), part(moved.halfway, 0, used));
  const [tested, fitted] = [part(z, 0, TEST_PATHS), part(z, TEST_PATHS, used)];
  const [gathered] = decode(state.logWeights, 1);
  const steering = weights.fadedForFit(gathered.subarray(TEST_PATHS), used - TEST_PATHS, state.decayRate * step);
  const [onTest, onFit] = [
    await trapezoid.collocate(tested, gathered.subarray(0, TEST_PATHS)),
    await trapezoid.collocate(fitted, steering),
  ];

  const pose = posing(model, onFit.inputs, weights.rootMeanSquare(steering), random);
  const problem = await pose(moved.theta);
  const first = await problem.improve({ theta: moved.theta, damping: state.damping }, ITERATIONS);
  const earlier = state.earlier && instantOf(state.earlier);
  const truncation = earlier
    ? [
        await trapezoid.localError(tested, onTest, first.theta, earlier),
        await trapezoid.localError(fitted, onFit, first.theta, earlier),
      ]
    : [new Float64Array(0), new Float64Array(0)];
  const allowed = LOCAL_ERROR * Math.max(settings.tolerance, state.estimate.error);
  const error = earlier ? weights.normOf(truncation[0], await model.logValues(first.theta, tested), d) / allowed : 0;
  if (!(error <= 1)) return Number.isNaN(error) ? FAILED : { error };

  let fit: Sized = { ...first, labels: state.labels, changes: [] };
  let { search } = state;
  if (state.steps % 2 === 1) fit = await pruned(problem, fit);
  for (let births = 0; births < GROWTH.births && state.steps >= search.from; births++) {
    if (!((await weights.errorAt(model, onTest.inputs, fit.theta)) > AIM * settings.tolerance)) break;
    const larger = await grown(pose, fit, random);
    const pause = larger ? 0 : Math.min(GROWTH.pause, 2 * search.pause + 1);
    [fit, search] = [larger ?? fit, { from: state.steps + pause, pause }];
  }
  const { theta: free } = await (fit.changes.length > 0 ? await pose(fit.theta) : problem).project(fit.theta);
  const testWeights = combine(await weights.logWeightsAt(model, onTest.inputs, free), [1], [truncation[0]]);
  const fitWeights = combine(await weights.logWeightsAt(model, onFit.inputs, free), [1], [truncation[1]]);
  const defects = combine(testWeights, [-1], [gathered.subarray(0, TEST_PATHS)]);
  const rate = 0.5 * (state.decayRate + (await weights.decayRate(model, trapezoid, free, tested, random)));

  // The tested weights average the ratio of the masses.
  const surplus = Math.log1p(average(weights.excessOf(testWeights)));
  const faded = await weights.fadedForTest(
    model,
    free,
    tested,
    testWeights.map((log) => log - surplus),
    rate * step,
  );
  const balanced = unpack(d, combine(free, [-surplus], [Float64Array.of(1)]));
  const loose = pack({ ...balanced, radius: radiusOf(z) });
  const logs = await model.logValues(loose, tested);
  const looseError = weights.normOf(weights.excessOf(faded), logs, d);
  const isDue = looseError > leastImposed(model) || (state.steps + 1) % CHECK_EVERY === 0;
  const theta = isDue ? await imposeMoments(model, loose, looseError) : loose;
  const measured = theta === loose ? faded : combine(faded, [1, -1], [await model.logValues(theta, tested), logs]);
  const estimate = weights.normOf(weights.excessOf(measured), logs, d);
  if (!Number.isFinite(estimate) || !theta.every(Number.isFinite) || fitWeights.some(Number.isNaN)) return FAILED;

  const next: LogState = {
    ...state,
    theta: [...theta],
    steps: state.steps + 1,
    estimate: { ...state.estimate, error: estimate },
    labels: fit.labels,
    paths: encode(moved.points),
    logWeights: encode([concatenate([measured, fitWeights])]),
    earlier: { t: state.t, theta: state.theta },
    damping: fit.damping,
    decayRate: rate,
    substep: moved.substep,
    search,
  };
  const residual = weights.normOf(defects, logs, d) / (step * weights.normOf(onTest.startRate, logs, d)) || 0;
  return { error, result: { state: next, changes: fit.changes, residual } };
}
