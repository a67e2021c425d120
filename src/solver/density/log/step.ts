/** One attempted step: carry the paths, fit the network on them, judge the step, resize, and measure the error. */
import { inverse } from "ml-matrix";
import type { Points } from "../../../graph/interpret.ts";
import { randomStream } from "../../../maths/random.ts";
import { concatenate } from "../../../maths/sample-statistics.ts";
import { average, combine } from "../../../maths/vector.ts";
import { scaled, unpack } from "../../network/ridge-density.ts";
import { type FrameRule, ruleFor } from "../../network/ridge-distribution.ts";
import { instantOf } from "../../state.ts";
import type { Attempt } from "../march.ts";
import { AIM, StepProblem } from "./fit.ts";
import { checkMass, imposeMoments, type RuleNoise, ruleNoise } from "./impose.ts";
import { type LogModel, part } from "./model.ts";
import { fittedPaths, resized } from "./resize.ts";
import { decode, encode, type LogState } from "./state.ts";
import { transport } from "./transport.ts";
import { type Collocation, Trapezoid } from "./trapezoid.ts";
import {
  decayRate,
  excessOf,
  fadedForFit,
  fadedForTest,
  logWeightsAt,
  normOf,
  rootMeanSquare,
  TEST_PATHS,
} from "./weights.ts";

/** The rule's error joins the weights, and the next step takes it out. So each step may have this share of the whole. */
const LOCAL_ERROR = 0.1;
/** Gauss-Newton iterations of a step. One does if the error is well within the tolerance, or set by a full network's reach. */
const ITERATIONS = { usual: 2, few: 1 };
/** A density that is this far off gains nothing from a fit on more paths than it needs. */
const ROUGH = 0.1;
/** Of log u at the paths, in the root mean square. */
const LARGEST_PROJECTION = 1;
/** However good the network seems, its mass is checked after so many steps. */
const CHECK_EVERY = 16;

const FAILED = { error: Number.POSITIVE_INFINITY };

export async function attemptStep(model: LogModel, state: LogState, step: number): Promise<Attempt<LogState>> {
  const { d, settings } = model;
  const random = randomStream(model.task.seed, "paths", state.steps);
  const moved = await transport(model, state, step, random);
  if (!moved) return FAILED;

  // A step's residual acts on u as if it were all made halfway, so the equation is enforced at the paths there.
  const trapezoid = new Trapezoid(model, instantOf(state), step, moved.theta);
  const isRough = state.estimate.error > Math.max(ROUGH, settings.tolerance);
  const count = fittedPaths(d, state.labels.length, settings.paths, isRough);
  const halfway = inverse(trapezoid.frameAt(state.t + step / 2));
  const z = await model.paths.map(halfway, part(moved.halfway, 0, TEST_PATHS + count));
  const [gathered] = decode(state.logWeights, 1);
  const steering = fadedForFit(gathered.subarray(TEST_PATHS), count, state.decayRate * step);
  const tested = await trapezoid.collocate(part(z, 0, TEST_PATHS), gathered.subarray(0, TEST_PATHS));
  const fitted = await trapezoid.collocate(part(z, TEST_PATHS), steering);
  const problem = new StepProblem(model, fitted.inputs, rootMeanSquare(steering));
  const isOutOfReach = state.labels.length >= settings.maxUnits && state.estimate.error > settings.tolerance;
  const iterations =
    isOutOfReach || state.estimate.error < AIM * settings.tolerance ? ITERATIONS.few : ITERATIONS.usual;
  const first = await problem.improve({ theta: moved.theta, damping: state.damping }, iterations);

  const localError = await trapezoid.localError(z, first.theta, state.earlier.map(instantOf));
  const logs = await model.logValues(first.theta, tested.z);
  const error = normOf(localError, logs, d) / (LOCAL_ERROR * Math.max(settings.tolerance, state.estimate.error));
  if (!(error <= 1)) return Number.isNaN(error) ? FAILED : { error };

  const fit = await resized(problem, { ...first, labels: state.labels, changes: [] }, state, tested.inputs, random);
  const weightsAt = async ({ inputs }: Collocation, from: number): Promise<Float64Array> =>
    combine(
      await logWeightsAt(model, inputs, fit.theta),
      [Math.min(1, state.earlier.length)],
      [localError.subarray(from, from + inputs.count)],
    );
  const [testWeights, fitWeights] = [await weightsAt(tested, 0), await weightsAt(fitted, TEST_PATHS)];
  const rate = 0.5 * (state.decayRate + (await decayRate(model, trapezoid, fit.theta, tested.z, random)));
  const fenced = await model.fence(fit.theta, z);
  const { theta: held, logWeights, noise, rule } = await constrained(model, fenced, tested.z, testWeights, rate * step);
  const isChecked = state.stray > 0 || (state.steps + 1) % CHECK_EVERY === 0;
  const { theta, stray } = isChecked
    ? await checkMass(model, rule ?? ruleFor(unpack(d, held)), held, noise)
    : { theta: held, stray: 0 };
  const estimate = Math.hypot(normOf(excessOf(logWeights), logs, d), stray);
  if (!Number.isFinite(estimate + rate) || !theta.every(Number.isFinite)) return FAILED;

  const next: LogState = {
    ...state,
    theta: [...theta],
    steps: state.steps + 1,
    estimate: { ...state.estimate, error: estimate },
    labels: fit.labels,
    paths: encode(moved.points),
    logWeights: encode([concatenate([logWeights, fitWeights])]),
    earlier: [{ t: state.t, theta: state.theta }, ...state.earlier.slice(0, 1)],
    damping: fit.damping,
    decayRate: rate,
    substep: moved.substep,
    search: fit.search,
    stray,
  };
  const defect = normOf(combine(testWeights, [-1], [gathered.subarray(0, TEST_PATHS)]), logs, d);
  const residual = defect / (step * normOf(tested.startRate, logs, d)) || 0;
  return { error, result: { state: next, changes: fit.changes, residual } };
}

/** θ with its mass and moments imposed, and the tested paths' weights after that. */
async function constrained(
  model: LogModel,
  free: Float64Array,
  z: Points,
  gathered: Float64Array,
  decay: number,
): Promise<{ theta: Float64Array; logWeights: Float64Array; noise: RuleNoise; rule?: FrameRule }> {
  // The weights average the ratio of the network's mass to the true one.
  const surplus = Math.log1p(average(excessOf(gathered)));
  const balanced = scaled(free, -surplus);
  const rest = gathered.map((log) => log - surplus);
  const logWeights = await fadedForTest(model, balanced, z, rest, decay);
  const logs = await model.logValues(balanced, z);
  const noise = ruleNoise(model, balanced, z, logs);
  // The paths know the moments better than the network does only once it is this far off.
  if (!(normOf(excessOf(logWeights), logs, model.d) > noise.moments)) return { theta: balanced, logWeights, noise };
  // The projection moves neither the units nor the fence, so the rule also serves the check of the mass.
  const rule = ruleFor(unpack(model.d, balanced));
  const theta = await imposeMoments(model, rule, balanced, noise);
  const change = combine(await model.logValues(theta, z), [-1], [logs]);
  // The moments of a hill where hardly a path goes would be put right by wrecking the density everywhere else.
  if (!(rootMeanSquare(change) <= LARGEST_PROJECTION)) return { theta: balanced, logWeights, noise, rule };
  return { theta, logWeights: combine(logWeights, [1], [change]), noise, rule };
}
