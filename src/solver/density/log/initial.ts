/** Samples of the initial density, and its logarithm. */
import type { Points } from "../../../graph/interpret.ts";
import { logMixture } from "../../../maths/gaussian-density.ts";
import { type Moments, momentsOf, sampleMixture } from "../../../maths/mixture.ts";
import type { Random } from "../../../maths/random.ts";
import { sampleMoments } from "../../../maths/sample-statistics.ts";
import { average } from "../../../maths/vector.ts";
import { InputError } from "../../../support/errors.ts";
import { findLumps } from "../../fit/lumps.ts";
import { locate } from "../../sampler/locate.ts";
import { resample, type Target, walk } from "../../sampler/metropolis.ts";
import { pick } from "../../sampler/sampler.ts";
import { type LogModel, samplesAt } from "./model.ts";

export interface Initial {
  /** In no order. */
  readonly points: Points;
  readonly moments: Moments;
  logValues(points: Points): Promise<Float64Array>;
}

const SEARCHERS = 1000;
/** Of Metropolis's method, which parts the copies that resampling has made. */
const SWEEPS_PER_DIMENSION = 3;

function shuffled(points: Points, random: Random): Points {
  const keys = random.uniforms(points[0].length);
  return pick(
    points,
    Uint32Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]),
  );
}

export async function sampleInitial({ task, host, d, settings }: LogModel, random: Random): Promise<Initial> {
  const [{ initial, initialMixture: mixture }] = task.problem.fields;
  if (mixture) {
    const points = shuffled(sampleMixture(mixture, settings.paths, random), random);
    return { points, moments: momentsOf(mixture), logValues: async (x) => logMixture(mixture, x) };
  }
  const evaluate = host.evaluator(() => [initial]);
  const density: Target = async (points) => (await evaluate(samplesAt(points)))[0];
  const found = await findLumps(density, (target) => locate(target, d, SEARCHERS, random), random);
  if (!found) {
    const message =
      "cannot find where the initial density lives: it vanishes wherever it was probed, or does not decay";
    throw new InputError(message, { path: ["pde", "initial"], hint: "state it as gaussians or as samples" });
  }
  const proposals = sampleMixture(found.cover, 2 * settings.paths, random);
  const logs = logMixture(found.cover, proposals);
  const ratios = (await density(proposals)).map((value, s) => Math.exp(Math.log(value) - logs[s]));
  const start = shuffled(resample(proposals, ratios, settings.paths, random), random);
  const { points } = await walk(start, density, task.problem.domain, SWEEPS_PER_DIMENSION * d, random);
  return {
    points,
    moments: { ...sampleMoments(points), mass: average(ratios) },
    logValues: async (x) => (await density(x)).map(Math.log),
  };
}
