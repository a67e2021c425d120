/** A density from samples: Gaussians by expectation-maximisation (Dempster, Laird and Rubin, 1977). */
import { symmetricEigenpairs } from "./dense.ts";
import { gaussianWith, logDensity, logMixture } from "./gaussian-density.ts";
import { covarianceOf, type Gaussian, type Mixture } from "./mixture.ts";
import { sampleMoments, total } from "./sample-statistics.ts";
import { combine, dot } from "./vector.ts";

type Points = readonly Float64Array[];

const MOST_PARTS = 16;
const ITERATIONS = 200;
/** Each round tries this many splits briefly, and pursues the best. */
const TRIALS = { count: 6, iterations: 8 };
/** Multiplications in one pass over the points for one part. More points than that are thinned for the search. */
const WORK = 1e6;

interface Fit {
  readonly mixture: Mixture;
  readonly logLikelihood: number;
}

/**
 * Has a mass of one, and the mean and covariance of the points. Parts are split for as long as that improves the
 * Bayesian information criterion (Schwarz, 1978). Undefined if the points lie in a plane, and so have no density.
 */
export function fitMixture(points: Points): Mixture | undefined {
  const d = points.length;
  const { mean, covariance } = sampleMoments(points);
  const whole = gaussianWith(1, mean, covariance);
  if (!whole) return undefined;
  const parameters = ((d + 1) * (d + 2)) / 2;
  const some = thinned(points, Math.max(2000, Math.floor(WORK / (parameters + 40))));
  const price = 0.5 * parameters * Math.log(some[0].length);

  let best = improve([whole], some, 0);
  // One more part may gain nothing where two more do, as on a ring.
  for (let fit = best; fit.mixture.length < Math.min(MOST_PARTS, best.mixture.length + 2); ) {
    const trials = splitsOf(fit.mixture, some).map((mixture) => improve(mixture, some, TRIALS.iterations));
    const leader = trials.reduce((a, b) => (b.logLikelihood > a.logLikelihood ? b : a));
    fit = improve(leader.mixture, some, ITERATIONS);
    if (fit.logLikelihood - best.logLikelihood > price * (fit.mixture.length - best.mixture.length)) best = fit;
  }
  return best.mixture.length === 1 ? [whole] : improve(best.mixture, points, 3).mixture;
}

/** The golden section does not fall in with an order that the rows may have. */
function thinned(points: Points, count: number): Points {
  if (points[0].length <= count) return points;
  const share = (s: number): number => (s * 0.5 * (Math.sqrt(5) - 1)) % 1;
  return points.map((x) => Float64Array.from({ length: count }, (_, s) => x[Math.floor(share(s) * x.length)]));
}

function responsibility(part: Gaussian, points: Points, logs: Float64Array): Float64Array {
  const shares = logDensity(part, points);
  for (let s = 0; s < shares.length; s++) shares[s] = part.mass * Math.exp(shares[s] - logs[s]);
  return shares;
}

function improve(start: Mixture, points: Points, iterations: number): Fit {
  const [d, count] = [points.length, points[0].length];
  let [mixture, logs] = [start, logMixture(start, points)];
  for (let k = 0; k < iterations; k++) {
    const next = mixture.map((part) => {
      const { mass, mean, covariance } = sampleMoments(points, responsibility(part, points, logs));
      // The likelihood grows without bound as a part closes in on d points or fewer.
      return mass > 2 * (d + 1) ? gaussianWith(mass / count, mean, covariance) : undefined;
    });
    if (!next.every((part) => part !== undefined)) break;
    const before = total(logs);
    [mixture, logs] = [next, logMixture(next, points)];
    if (total(logs) - before < 0.05) break;
  }
  return { mixture, logLikelihood: total(logs) };
}

/** Mixtures with one part halved along a principal axis, the axes along which the points are least normal first. */
function splitsOf(mixture: Mixture, points: Points): Mixture[] {
  const d = points.length;
  const logs = logMixture(mixture, points);
  const axes = mixture.flatMap((part) => {
    const weights = responsibility(part, points, logs);
    return symmetricEigenpairs(covarianceOf(part), d).map(({ value, vector }) => {
      const y = combine(new Float64Array(logs.length).fill(-dot(vector, part.mean)), [...vector], points);
      let [skew, excess] = [0, 0];
      for (let s = 0; s < y.length; s++) {
        const z = y[s] / Math.sqrt(value);
        skew += weights[s] * z * (z * z - 3);
        excess += weights[s] * (z * z * (z * z - 6) + 3);
      }
      const reach = vector.map((entry) => 0.8 * Math.sqrt(value) * entry);
      return { part, reach, jarqueBera: (skew ** 2 / 6 + excess ** 2 / 24) / total(weights) };
    });
  });
  axes.sort((a, b) => b.jarqueBera - a.jarqueBera);
  return axes.slice(0, TRIALS.count).map(({ part, reach }) => {
    const covariance = covarianceOf(part).map((entry, k) => entry - reach[Math.floor(k / d)] * reach[k % d]);
    const half = (side: number): Gaussian =>
      gaussianWith(part.mass / 2, combine(part.mean, [side], [reach]), covariance) ?? { ...part, mass: part.mass / 2 };
    return [...mixture.filter((other) => other !== part), half(-1), half(1)];
  });
}
