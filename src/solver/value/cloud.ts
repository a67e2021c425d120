/** Samples that follow the focus. The residual at a time counts just where the paths from the focus are then. */
import type { Points } from "../../graph/interpret.ts";
import { type Random, randomStream } from "../../maths/random.ts";
import { concatenate } from "../../maths/sample-statistics.ts";
import { clamp, combine } from "../../maths/vector.ts";
import type { Focus } from "../../problem/domain/domain.ts";
import type { Model } from "../model.ts";
import type { Draw, Sampler } from "../sampler/sampler.ts";
import { compileMove, drawNoise, type Ensemble, startAt, varianceOf } from "./paths.ts";
import { planRoute } from "./route.ts";
import { interpolate, type Trajectory } from "./trajectory.ts";

/** Samples spread by this share of the scale at least, so that they show the gradient where the paths are close. */
const MARGIN = 0.2;
/** The paths are kept at this many times, if that takes no more than this many numbers. */
const KEPT = { times: 16, numbers: 4e7 };
/** Paths for each sample of a step. */
const SURPLUS = 1.5;
const PATH_ACCURACY = 0.2;
/** Of the paths, the share that only measures the residual and never takes part in a step. */
const TEST_SHARE = 0.2;

function widened(ensemble: Ensemble, scale: readonly number[], random: Random): Ensemble {
  const points = ensemble.points.map((values, i) => {
    const missing = (MARGIN * scale[i]) ** 2 - varianceOf(values);
    return missing > 0 ? combine(values, [Math.sqrt(missing)], [random.normals(values.length)]) : values;
  });
  return { ...ensemble, points };
}

export class Cloud {
  /** From the end back to the start. */
  private readonly ensembles: readonly Ensemble[];

  constructor(ensembles: readonly Ensemble[]) {
    this.ensembles = ensembles;
  }

  /** `guide` is the solution that the equation is linearised about. */
  static async along(model: Model, guide: Trajectory, samples: number): Promise<Cloud> {
    const paths = Math.ceil(SURPLUS * samples);
    const { problem, seed } = model;
    const { start, end } = problem.time;
    const move = compileMove(problem, interpolate(model, guide).compile);
    const { stops, scale } = await planRoute(problem, move, {
      knots: guide.map(({ t }) => t),
      accuracy: PATH_ACCURACY,
    });
    const random = randomStream(seed, "cloud");
    let ensemble = startAt(end, problem.domain.focus as Focus, paths, random);
    const times = clamp(KEPT.numbers / (paths * problem.dimension), 2, KEPT.times);
    const kept = [widened(ensemble, scale, random)];
    for (const { t } of stops) {
      const before = ensemble.points;
      ensemble = await move(ensemble, t, drawNoise(problem.dimension, paths, random));
      // A path that leaves the region where the coefficients are defined waits at its edge.
      ensemble.points.forEach((values, i) => {
        for (let s = 0; s < paths; s++) if (!Number.isFinite(values[s])) values[s] = before[i][s];
      });
      if (t === start || kept[kept.length - 1].t - t >= (end - start) / times)
        kept.push(widened(ensemble, scale, random));
    }
    return new Cloud(kept);
  }

  private get testPaths(): number {
    return Math.ceil(TEST_SHARE * this.ensembles[0].logWeights.length);
  }

  /** A step keeps the points that it was given first, so that its error estimate sees no noise. */
  sampler(count: number): Sampler {
    const available = this.ensembles[0].logWeights.length - this.testPaths;
    const taken = Math.min(count, available);
    return async (_, random: Random) => {
      const first = this.testPaths + Math.floor(random.uniform() * (available - taken + 1));
      let draw: Draw | undefined;
      return { at: ({ t }) => (draw ??= { points: this.pointsAt(t, first, taken) }) };
    };
  }

  testPoints(t: number): Points {
    return this.pointsAt(t, 0, this.testPaths);
  }

  allPoints(t: number): Points {
    return this.pointsAt(t, 0, this.ensembles[0].logWeights.length);
  }

  /** A mixture of the two nearest times that were kept. */
  private pointsAt(t: number, first: number, count: number): Points {
    const k = Math.max(
      1,
      this.ensembles.findIndex((ensemble) => ensemble.t <= t),
    );
    const [later, earlier] = [this.ensembles[k - 1], this.ensembles[k]];
    const split = first + Math.round((count * (t - earlier.t)) / (later.t - earlier.t));
    return later.points.map((values, i) =>
      concatenate([values.subarray(first, split), earlier.points[i].subarray(split, first + count)]),
    );
  }
}
