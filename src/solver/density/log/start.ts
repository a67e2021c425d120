/** The first state: paths drawn from the initial density, and a network fitted to its logarithm on them. */
import { inverse } from "ml-matrix";
import type { Inputs, Points } from "../../../graph/interpret.ts";
import { randomStream } from "../../../maths/random.ts";
import { concatenate, sampleMoments } from "../../../maths/sample-statistics.ts";
import { marquardt } from "../../damping.ts";
import type { Memo } from "../../memo.ts";
import { pack } from "../../network/ridge-density.ts";
import { normalDensity, standardFrame } from "../../network/ridge-network.ts";
import { initialState } from "../../state.ts";
import { matrixAt } from "../process.ts";
import { driftName } from "./equation.ts";
import { AIM, StepProblem } from "./fit.ts";
import { type Initial, sampleInitial } from "./initial.ts";
import { type LogModel, part, samplesAt } from "./model.ts";
import { fittedPaths, grown, pruned, type Sized } from "./resize.ts";
import { encode, type LogState } from "./state.ts";
import { errorAt, logWeightsAt, TEST_PATHS } from "./weights.ts";

const ITERATIONS = 10;
/** The decay of a cubic under a normal law is this many times that of the mean. */
const CUBIC = 3;

/** The fit is a step of length zero. */
async function targetAt(initial: Initial, x: Points, z: Points): Promise<Inputs> {
  const known = await initial.logValues(x);
  const zeros = known.map(() => 0);
  const columns = { ...Object.fromEntries(z.map((_, i) => [driftName(i), zeros])), known };
  return { ...samplesAt(z, columns), vectors: { diffusion: new Float64Array(z.length ** 2) }, scalars: { lead: 0 } };
}

export async function startLog(model: LogModel, memo: Memo): Promise<LogState> {
  const { task, paths, settings, d } = model;
  const { time } = task.problem;
  const initial = await sampleInitial(model, randomStream(task.seed, "initial paths"));
  const normal = normalDensity(initial.moments);
  // The paths start with the very mean and covariance of the density.
  const z = await paths.map(inverse(standardFrame(sampleMoments(initial.points))), initial.points);
  const x = await paths.map(standardFrame(initial.moments), z);
  const used = TEST_PATHS + fittedPaths(d, 0, settings.paths);
  const onTest = await targetAt(initial, part(x, 0, TEST_PATHS), part(z, 0, TEST_PATHS));
  const onFit = await targetAt(initial, part(x, TEST_PATHS, used), part(z, TEST_PATHS, used));

  const problem = new StepProblem(model, onFit, 0);
  let fit = memo.recall<Sized>() ?? { theta: pack(normal), damping: marquardt.first, labels: [], changes: [] };
  const isShort = async ({ theta }: Sized): Promise<boolean> =>
    (await errorAt(model, onTest, theta)) > AIM * settings.tolerance;
  while (fit.changes.length < 3 * settings.maxUnits && (await isShort(fit))) {
    task.monitor.progress("fit", fit.labels.length / settings.maxUnits, `${fit.labels.length} units`);
    const random = randomStream(task.seed, "fit", fit.changes.length);
    fit = await pruned(problem, { ...fit, ...(await problem.improve(fit, ITERATIONS)) });
    if (fit.labels.length >= settings.maxUnits || !(await isShort(fit))) break;
    const larger = await grown(problem, onTest, fit, random);
    if (!larger) break;
    fit = memo.note(larger);
  }

  const { labels, damping } = fit;
  const theta = await model.fence(fit.theta, part(z, 0, used));
  const whitening = normal.whitening.subMatrix(0, d - 1, 0, d - 1);
  const diffusion = whitening.mmul(matrixAt(model.process.diffusion, time.start)).mmul(whitening.transpose());
  return {
    ...initialState(time.start, theta, await errorAt(model, onTest, theta)),
    labels,
    paths: encode(x),
    logWeights: encode([
      concatenate([await logWeightsAt(model, onTest, theta), await logWeightsAt(model, onFit, theta)]),
    ]),
    earlier: [],
    damping,
    decayRate: (CUBIC * diffusion.trace()) / d,
    substep: time.end - time.start,
    stray: 0,
    search: { from: 0, pause: 0 },
  };
}
