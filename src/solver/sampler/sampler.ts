import { coordinateColumns, type Inputs, type Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import type { Random } from "../../maths/random.ts";
import { boxDomain, type Domain } from "../../problem/domain/domain.ts";
import type { Bounds, Problem } from "../../problem/problem.ts";
import type { SamplerSettings } from "../method.ts";
import { THETA } from "../network/network.ts";

export interface Sampling extends SamplerSettings {
  /** Points may be dropped where all units are below this share of their largest value. */
  readonly negligible?: number;
}

/** The solution at one time. */
export interface Instant {
  readonly t: number;
  readonly theta: Float64Array;
}

export interface Draw {
  readonly points: Points;
  /** The density that the points were drawn from, up to a factor: its graph, or its values. Absent where it is flat. */
  readonly density?: Node | Float64Array;
}

/** The samples of one step. Their random numbers are fixed, so they depend smoothly on θ, as step control needs. */
export interface Batch {
  /** Returns the very same draw each time if the points do not move with θ. */
  at(instant: Instant): Draw;
  /** Markov chains to hand to the next step. */
  readonly walkers?: Points;
  /** Or points to hand on that are chosen by the squared, weighted residual at each sample. */
  walkersFrom?(squares: Float64Array): Points;
}

export type Sampler = (anchor: Instant, random: Random, walkers?: Points) => Promise<Batch>;

/** The box that the settings and the domain give to samples, if they give one. */
export function sampledRegion({ domain }: Problem, settings: Partial<SamplerSettings>): Bounds | undefined {
  const fallback = domain.bounds;
  const lower = settings.lower ?? fallback?.lower;
  const upper = settings.upper ?? fallback?.upper;
  return lower && upper ? { lower, upper } : undefined;
}

export const encloses = (outer: Bounds, inner: Bounds): boolean =>
  outer.lower.every((lower, i) => inner.lower[i] >= lower && inner.upper[i] <= outer.upper[i]);

/** The sampled box as a domain: all of the problem's, unless the settings narrow it. */
export function sampledDomain(problem: Problem, settings: Partial<SamplerSettings>): Domain {
  const region = (settings.lower ?? settings.upper) && sampledRegion(problem, settings);
  return region ? boxDomain(region, problem.domain.periods.map(Boolean)) : problem.domain;
}

export function inputsAt(points: Points, { t, theta }: Instant): Inputs {
  return { count: points[0].length, columns: coordinateColumns(points), vectors: { [THETA]: theta }, scalars: { t } };
}

export function pick(points: Points, indices: ArrayLike<number>): Float64Array[] {
  return points.map((values) => {
    const picked = new Float64Array(indices.length);
    for (let s = 0; s < indices.length; s++) picked[s] = values[indices[s]];
    return picked;
  });
}
