import { gaussianWith, logVolumeOf, whiten } from "./gaussian-density.ts";
import { rangeOf, sampleMoments } from "./sample-statistics.ts";

/** Multiplications to spend on distances. */
const WORK = 6e6;
const PROBES = { least: 64, most: 200 };

/**
 * The entropy of a Gaussian kernel density estimate with Scott's bandwidth: the mean of −log p at the samples, each
 * left out of its own estimate. It is taken at some of them only; their squared radius, whose mean over all is known,
 * removes most of the noise that this adds.
 */
export function kernelDensityEntropy(samples: readonly Float64Array[]): number | undefined {
  const d = samples.length;
  const count = samples[0].length;
  const { mean, covariance } = sampleMoments(samples);
  const shape = count > d + 1 ? gaussianWith(1, mean, covariance) : undefined;
  if (!shape) return undefined;

  const white = whiten(shape, samples);
  const bandwidth = count ** (-1 / (d + 4));
  const probes = Math.min(count, PROBES.most, Math.max(PROBES.least, Math.floor(WORK / (count * d))));
  const distances = new Float64Array(count);
  let sum = 0;
  for (let k = 0; k < probes; k++) {
    const probe = Math.floor((k * count) / probes);
    const radius = white.reduce((square, z) => square + z[probe] ** 2, 0);
    sum -= logKernelSum(white, probe, bandwidth, distances) + (radius - d) / (2 * (1 + bandwidth ** 2));
  }
  return sum / probes + Math.log(count - 1) + d * Math.log(bandwidth * Math.sqrt(2 * Math.PI)) + logVolumeOf(shape);
}

function logKernelSum(white: Float64Array[], probe: number, bandwidth: number, distances: Float64Array): number {
  distances.fill(0);
  for (const z of white) {
    const centre = z[probe];
    for (let s = 0; s < z.length; s++) distances[s] += (z[s] - centre) * (z[s] - centre);
  }
  distances[probe] = Number.POSITIVE_INFINITY;
  const [nearest] = rangeOf(distances);
  const steepness = 0.5 / bandwidth ** 2;
  let sum = 0;
  for (let s = 0; s < distances.length; s++) {
    const exponent = steepness * (nearest - distances[s]);
    if (exponent > -12) sum += Math.exp(exponent);
  }
  return Math.log(sum) - steepness * nearest;
}
