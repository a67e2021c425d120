/** A Fokker-Planck equation whose drift is linear: closed ODEs give its moments, and from Gaussians its density. */
import { gaussianWith, logVolumeOf, standardGaussian } from "../../maths/gaussian-density.ts";
import { kernelDensityEntropy } from "../../maths/kernel-density.ts";
import { type Mixture, momentsOf, sampleMixture } from "../../maths/mixture.ts";
import { randomStream } from "../../maths/random.ts";
import { initialMoments, initialProfile } from "../initial.ts";
import { extentOf } from "../integrals/bounds.ts";
import { mixtureProfile } from "../profile.ts";
import {
  type Dynamics,
  REFERENCE_SEED,
  type Reference,
  type ReferenceContext,
  type ReferenceState,
} from "../reference.ts";
import { gaussianFlow } from "./gaussian-flow.ts";

export async function momentsReference(
  context: ReferenceContext,
  form: Dynamics,
  kdeSamples: number,
): Promise<Reference> {
  const initial = await initialProfile(context);
  const isExact = initial.mixtures !== undefined;
  // Any other start has the moments of the Gaussian that shares its first two.
  const { mass, mean, covariance } = await initialMoments(context, initial);
  const start = initial.mixtures?.[0] ?? [gaussianWith(mass, mean, covariance)].filter((part) => part !== undefined);
  const mixtures = start.length > 0 ? await gaussianFlow(context, form, start) : [];
  const estimateEntropy = createEntropyEstimate(kdeSamples);
  return {
    knows: { values: isExact, marginals: isExact },
    extent: extentOf(mixtures),
    async at(index: number): Promise<ReferenceState> {
      const mixture = mixtures.at(index);
      if (!mixture) return {};
      if (!isExact) return { moments: momentsOf(mixture) };
      return { profile: mixtureProfile([mixture]), kdeEntropy: estimateEntropy(mixture) };
    },
  };
}

/** What density estimation would make of exact samples. */
function createEntropyEstimate(count: number): (mixture: Mixture) => number | undefined {
  const estimate = (mixture: Mixture): number | undefined =>
    kernelDensityEntropy(sampleMixture(mixture, count, randomStream(REFERENCE_SEED, "kde")));
  let standard: number | undefined;
  return (mixture) => {
    if (count === 0) return undefined;
    if (mixture.length > 1) return estimate(mixture);
    // The estimate commutes with affine maps, so one serves every single Gaussian.
    standard ??= estimate([standardGaussian(mixture[0].mean.length)]);
    return standard === undefined ? undefined : standard + logVolumeOf(mixture[0]);
  };
}
