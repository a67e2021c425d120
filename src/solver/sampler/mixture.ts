/** Samples from the network's own Gaussians, equally weighted and κ times as wide (the paper's section 3.4). */
import { allocate, placeSamples } from "../../maths/mixture.ts";
import type { Random } from "../../maths/random.ts";
import type { SamplerSettings } from "../method.ts";
import type { Model } from "../model.ts";
import type { Network } from "../network/network.ts";
import type { Sampler } from "./sampler.ts";

export function mixtureSampler(model: Model, { samples, kappa = 1 }: SamplerSettings): Sampler {
  const network = model.network as Required<Network>;
  const density = network.envelope(kappa);
  const equalWeights = Array(model.method.network.units).fill(1);

  return async (_, random) => {
    const shares = allocate(equalWeights, samples, random.uniform());
    const normals = Array.from({ length: model.problem.dimension }, () => mirroredNormals(samples, kappa, random));
    return {
      at(instant) {
        const points = placeSamples(network.mixture(instant.theta, 0), shares, normals);
        return { points, density };
      },
    };
  };
}

/** Pairs z, −z: odd moments about each centre then vanish exactly, which keeps noise out of the centres' motion. */
function mirroredNormals(count: number, deviation: number, random: Random): Float64Array {
  const values = new Float64Array(count);
  const normals = random.normals(Math.ceil(count / 2));
  for (let s = 0; s < count; s++) values[s] = s % 2 === 0 ? deviation * normals[s / 2] : -values[s - 1];
  return values;
}
