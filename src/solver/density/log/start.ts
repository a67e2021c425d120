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
import { radiusOf } from "./guard.ts";
import { type Initial, sampleInitial } from "./initial.ts";
import { type LogModel, part, samplesAt } from "./model.ts";
import { AIM, fittedPaths, grown, posing, pruned, type Sized } from "./resize.ts";
import { encode, type LogState } from "./state.ts";
import { errorAt, logWeightsAt, TEST_PATHS } from "./weights.ts";

const ITERATIONS = 10;
/** The decay of a cubic under a normal law is this many times that of the mean. */
const CUBIC = 3;

/** The fit is a step of length zero. */
async function targetAt(initial: Initial, x: Points, z: Points): Promise<Inputs> {
  const known = await initial.logValues(x);
  const zeros = known.map(() => 0);
  const unused = Object.fromEntries(["lead", "probe", ...z.map((_, i) => driftName(i))].map((name) => [name, zeros]));
  return { ...samplesAt(z, { ...unused, known }), vectors: { diffusion: new Float64Array(z.length ** 2) } };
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

  const bare = pack({ ...normal, radius: radiusOf(part(z, 0, used)) });
  let fit = memo.recall<Sized>() ?? { theta: bare, damping: marquardt.first, labels: [], changes: [] };
  const isShort = async ({ theta }: Sized): Promise<boolean> =>
    (await errorAt(model, onTest, theta)) > AIM * settings.tolerance;
  while (fit.changes.length < 3 * settings.maxUnits && (await isShort(fit))) {
    task.monitor.progress("fit", fit.labels.length / settings.maxUnits, `${fit.labels.length} units`);
    const random = randomStream(task.seed, "fit", fit.changes.length);
    const pose = posing(model, onFit, 0, random);
    const problem = await pose(fit.theta);
    fit = await pruned(problem, { ...fit, ...(await problem.improve(fit, ITERATIONS)) });
    if (fit.labels.length >= settings.maxUnits || !(await isShort(fit))) break;
    const larger = await grown(pose, fit, random);
    if (!larger) break;
    fit = memo.note(larger);
  }

  const { theta, labels, damping } = fit;
  const whitening = normal.whitening.subMatrix(0, d - 1, 0, d - 1);
  const diffusion = whitening.mmul(matrixAt(model.process.diffusion, time.start)).mmul(whitening.transpose());
  return {
    ...initialState(time.start, theta, await errorAt(model, onTest, theta)),
    labels,
    paths: encode(x),
    logWeights: encode([
      concatenate([await logWeightsAt(model, onTest, theta), await logWeightsAt(model, onFit, theta)]),
    ]),
    earlier: null,
    damping,
    decayRate: (CUBIC * diffusion.trace()) / d,
    substep: time.end - time.start,
    search: { from: 0, pause: 0 },
  };
}
