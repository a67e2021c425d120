/** A network at one time, as a function of space. */
import type { Points } from "../graph/interpret.ts";
import type { Distribution } from "../maths/distribution.ts";
import { gaussianWith } from "../maths/gaussian-density.ts";
import type { Problem } from "../problem/problem.ts";
import { mixtureProfile, type Profile, pointwiseProfile } from "../reference/profile.ts";
import type { Network } from "../solver/network/network.ts";
import { FIELDS, type Instant, type NetworkGraphs } from "./network-graphs.ts";

/** Up to this dimension a density is far from the ends of a double's range, and its graph is the faster way. */
const PLAIN_DIMENSION = 20;

export interface NetworkProfile extends Profile {
  /** Of a density that is not a mixture, and yet knows its own moments and draws. */
  readonly distribution?: Distribution;
}

/** Whether a network says where in all of space it lives. */
export const isLocated = (network: Network): boolean => Boolean(network.mixture ?? network.distribution);

export function profileOf({ fields, dimension }: Problem, graphs: NetworkGraphs, instant: Instant): NetworkProfile {
  const network = graphs.networkOf(instant.labels);
  const pointwise = pointwiseProfile((points) => graphs.evaluate(FIELDS, points, instant));
  if (network.mixture) {
    const closed = mixtureProfile(fields.map((_, field) => network.mixture?.(instant.theta, field) ?? []));
    return dimension > PLAIN_DIMENSION ? closed : { ...closed, ...pointwise };
  }
  const distribution = network.distribution?.(instant.theta);
  if (!distribution) return pointwise;
  const moments = distribution.moments();
  const outline = gaussianWith(moments.mass, moments.mean, moments.covariance);
  return { ...pointwise, cover: outline && [outline], distribution: { ...distribution, moments: () => moments } };
}

/** In one or two dimensions, norms and marginals ask for the same points. They are evaluated once. */
export function remembering<Kind extends Profile>(profile: Kind, dimension: number): Kind {
  if (dimension > 2) return profile;
  const known = new Map<Points, Float64Array[]>();
  const { values } = pointwiseProfile(async (points) => {
    const fields = known.get(points) ?? (await profile.values(points));
    known.set(points, fields);
    return fields.map((field) => field.slice());
  });
  return { ...profile, values };
}
