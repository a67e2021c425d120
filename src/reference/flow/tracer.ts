/** Follows points back along their characteristics to the start. */
import type { Points } from "../../graph/interpret.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import { userTime } from "../../problem/clock.ts";
import { indicesWhere, pointsAt } from "../../problem/domain/level-set.ts";
import type { Evaluate } from "../profile.ts";
import type { ReferenceContext } from "../reference.ts";
import { movePoints } from "./trajectories.ts";

/** `carried` gives what the feet are wanted for; by default, they themselves. A foot that is lost is NaN. */
export type Tracer = (points: Points, t: number, carried?: (feet: Points) => Promise<Points>) => Promise<Points>;

/** For steps that all points share, where the velocity is smooth. */
const SHARED = { tolerance: 1e-11, scale: 0, step: Number.MAX_VALUE, attempts: 300 };
/** The relative gap between n and 2n steps of order six at which a point is done. Its error is then 63 times less. */
const AGREEMENT = 1e-6;
/** Until this share of the feet agree, equal values may be two wrong feet in an empty place. */
const BULK = 0.8;
/** Steps for each point given, on average, and for any one. */
const WORK = { average: 500, most: 2 ** 13 };
/** Above this root mean square of the last gaps, the reference says that it is in doubt. */
const DOUBTFUL = 1e-5;

export function createTracer(
  { problem, times, monitor }: ReferenceContext,
  velocity: Evaluate,
  isSmooth: boolean,
): Tracer {
  let hasWarned = false;

  async function inSteps(points: Points, t: number, count: number): Promise<Float64Array[]> {
    const at = (k: number): number => t + (k / count) * (times[0] - t);
    let moved = points.map((x) => x.slice()) as Float64Array[] | undefined;
    for (let k = 0; k < count && moved; k++) {
      const control = { ...SHARED, tolerance: Number.POSITIVE_INFINITY, attempts: 1 };
      moved = await movePoints(velocity, moved, [at(k), at(k + 1)], control, monitor);
    }
    return moved ?? points.map((x) => x.map(() => Number.NaN));
  }

  /** Each point meets a kink or a jump of the velocity at its own time, so each doubles its steps for itself. */
  async function oneByOne(points: Points, t: number, carried: (feet: Points) => Promise<Points>): Promise<Points> {
    const { length } = points[0];
    let [count, feet] = [1, await inSteps(points, t, 1)];
    let before = feet;
    do {
      count *= 2;
      [before, feet] = [feet, await inSteps(points, t, count)];
    } while (count < WORK.average / 2 && unsettled(gapsOf(before, feet, sizeOf(feet))).length > (1 - BULK) * length);

    const values = await carried(feet);
    const size = sizeOf(values);
    const gaps = gapsOf(await carried(before), values, size);
    for (let open = unsettled(gaps), work = 2 * count * length; open.length > 0; open = unsettled(gaps)) {
      count *= 2;
      work += count * open.length;
      if (count > WORK.most || work > WORK.average * length) break;
      const finer = await inSteps(pointsAt(points, open), t, count);
      const changes = gapsOf(await carried(pointsAt(feet, open)), await carried(finer), size);
      for (const [k, s] of open.entries()) {
        gaps[s] = changes[k];
        for (const [i, x] of feet.entries()) x[s] = finer[i][k];
      }
    }
    if (!hasWarned && !(Math.sqrt(gaps.reduce((sum, gap) => sum + gap ** 2, 0) / length) <= DOUBTFUL)) {
      hasWarned = true;
      monitor.warn(
        `The characteristics through t = ${userTime(problem.time, t)} are too rough or too long to follow accurately, so errors from there on ` +
          "are uncertain or empty. Set reference.type to grid or none.",
      );
    }
    return feet;
  }

  return async (points, t, carried = async (feet) => feet) => {
    const feet = isSmooth ? await movePoints(velocity, points, [t, times[0]], { ...SHARED }, monitor) : undefined;
    return feet ?? oneByOne(points, t, carried);
  };
}

const sizeOf = (arrays: Points): number => Math.max(...arrays.map(largestMagnitude)) || 1;

const gapsOf = (coarse: Points, fine: Points, size: number): Float64Array =>
  fine[0].map((_, s) => fine.reduce((gap, x, i) => Math.max(gap, Math.abs(x[s] - coarse[i][s])), 0) / size);

const unsettled = (gaps: Float64Array): number[] => indicesWhere(gaps, (gap) => !(gap <= AGREEMENT));
