/** Any equation in one dimension, by finite differences of high order. */
import { largestMagnitude } from "../../maths/vector.ts";
import type { Bounds } from "../../problem/problem.ts";
import { InputError } from "../../support/errors.ts";
import { cached } from "../cache.ts";
import { initialProfile } from "../initial.ts";
import { boundsOf, enclose } from "../integrals/bounds.ts";
import { magnitudes, pointwiseProfile } from "../profile.ts";
import type { Reference, ReferenceContext, ReferenceState } from "../reference.ts";
import type { ReferenceSettings } from "../resolve.ts";
import { interpolator, type Mesh } from "./mesh.ts";
import { refine } from "./refine.ts";

export async function gridReference(context: ReferenceContext, settings: ReferenceSettings): Promise<Reference> {
  const { mesh, frames } = await cached(context, settings, async () =>
    refine(context, await firstRegion(context), settings.points),
  );
  // Diagnostics ask for the same few arrays of positions at every time.
  const interpolators = new WeakMap<Float64Array, ReturnType<typeof interpolator>>();
  return {
    knows: { values: true, marginals: true },
    extent: enclose(frames.map((frame) => exceeding(mesh, frame, 1e-4))),
    async at(index: number): Promise<ReferenceState> {
      const frame = frames.at(index);
      if (!frame) return {};
      const profile = pointwiseProfile(async ([positions]) => {
        const interpolate = interpolators.get(positions) ?? interpolator(mesh, positions);
        interpolators.set(positions, interpolate);
        return frame.map(interpolate);
      });
      return { profile: { ...profile, support: exceeding(mesh, frame, 1e-10) } };
    },
  };
}

async function firstRegion(context: ReferenceContext): Promise<Bounds> {
  const { domain } = context.problem;
  if (domain.bounds) return domain.bounds;
  const region = enclose([context.window, boundsOf((await initialProfile(context)).cover, 10)]);
  if (region) return region;
  throw new InputError("the reference grid cannot tell where to cut the domain: the initial condition does not decay", {
    path: ["reference", "type"],
    hint: "Set sampler.lower and sampler.upper, or a bounded pde.domain.",
  });
}

/** The interval outside which the fields stay below a share of their peak. */
function exceeding({ x }: Mesh, frame: readonly Float64Array[], share: number): Bounds | undefined {
  const sizes = magnitudes(frame);
  const threshold = share * largestMagnitude(sizes);
  const [first, last] = [sizes.findIndex((size) => size > threshold), sizes.findLastIndex((size) => size > threshold)];
  return first < last ? { lower: [x[first]], upper: [x[last]] } : undefined;
}
