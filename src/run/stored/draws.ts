/** Independent draws from a stored density. */
import { createCpuBackend } from "../../backend/cpu/backend.ts";
import { createNetworkGraphs } from "../../diagnostics/network-graphs.ts";
import { profileOf } from "../../diagnostics/network-profile.ts";
import type { Points } from "../../graph/interpret.ts";
import { mixtureDistribution } from "../../maths/distribution.ts";
import { type Random, randomStream } from "../../maths/random.ts";
import { rangeOf } from "../../maths/sample-statistics.ts";
import { type Bounds, sidesOf } from "../../problem/domain/box.ts";
import type { Domain } from "../../problem/domain/domain.ts";
import type { Profile } from "../../reference/profile.ts";
import { InputError, NumericalError } from "../../support/errors.ts";
import type { StoredRun } from "./open.ts";

const BATCH = 4096;
/** Batches that look for the density's peak, and the room that is left above the highest value found. */
const PEAK = { batches: 64, margin: 1.5 };
const LEAST_ACCEPTED = 1e-4;

type Draw = (random: Random) => Promise<Points>;

/** Rejection sampling from uniform points, for a network that can only be evaluated. */
async function byRejection(profile: Profile, domain: Domain, box: Bounds, random: Random): Promise<Draw> {
  const propose = async (stream: Random): Promise<[Points, Float64Array]> => {
    const points = sidesOf(box).map((side, i) => stream.uniforms(BATCH).map((share) => box.lower[i] + share * side));
    const [[values], isInside] = [await profile.values(points), domain.contains(points)];
    return [points, values.map((value, s) => (isInside[s] && value > 0 ? value : 0))];
  };
  let [peak, mean] = [0, 0];
  for (let batch = 0; batch < PEAK.batches; batch++) {
    const [, values] = await propose(random);
    peak = Math.max(peak, PEAK.margin * rangeOf(values)[1]);
    mean += values.reduce((sum, value) => sum + value) / (BATCH * PEAK.batches);
  }
  const tooNarrow = (): Error =>
    new NumericalError(
      "the density fills too little of its box to be sampled from uniform points",
      "State the problem on an unbounded domain with the default network, or in a smaller box.",
    );
  if (!(mean > LEAST_ACCEPTED * peak)) throw tooNarrow();
  return async (stream) => {
    const [points, values] = await propose(stream);
    if (rangeOf(values)[1] > peak) throw tooNarrow();
    const isKept = values.map((value) => Number(value > peak * stream.uniform()));
    return points.map((x) => x.filter((_, s) => isKept[s]));
  };
}

/** Batches without end. Each has a random stream of its own, so a longer sample begins with the shorter one. */
export async function* drawsAt(run: StoredRun, index: number, seed: number): AsyncGenerator<Points> {
  const { problem } = run;
  const backend = createCpuBackend({ threads: 1, blas: false });
  try {
    const [[, instant]] = run.instants(new Set([index]));
    const profile = profileOf(problem, createNetworkGraphs(problem, run.networkOf, backend), instant);
    const distribution = profile.mixtures ? mixtureDistribution(profile.mixtures[0]) : profile.distribution;
    const box = problem.domain.bounds ?? run.window;
    if (!distribution && !box) throw new InputError("this run's network has no bounds to draw within");
    const draw: Draw = distribution
      ? async (random) => distribution.draw(BATCH, random)
      : await byRejection(profile, problem.domain, box as Bounds, randomStream(seed, "peak"));
    for (let batch = 0; ; batch++) {
      const points = await draw(randomStream(seed, "draws", batch));
      if (distribution && points[0].length < BATCH) {
        throw new NumericalError("the solution has next to no positive mass at this time", "Choose an earlier time.");
      }
      yield points;
    }
  } finally {
    await backend.dispose();
  }
}
