/** Holds the network to its mass, and to the paths' mean and covariance where those are known better than its own. */
import { effectiveCount, total } from "../../../maths/sample-statistics.ts";
import { combine, dot } from "../../../maths/vector.ts";
import { quadraticSize, unpack } from "../../network/ridge-density.ts";
import { RULE_SIZE, ruleFor } from "../../network/ridge-distribution.ts";
import { type LogModel, samplesAt, withTheta } from "./model.ts";

const ITERATIONS = 5;
/** Newton's method on an exponential is safe for changes of log u up to about this size. */
const LONGEST = 0.5;

/** The relative error in u that comes of taking each moment from so many samples. */
export const samplingError = (d: number, samples: number): number => Math.sqrt(quadraticSize(d) / samples);

/** Below this error, a network that is a match for the rule has nothing to gain. */
export const leastImposed = ({ d, settings }: LogModel): number =>
  samplingError(d, Math.min(RULE_SIZE, settings.paths));

/**
 * The nearest density, in relative entropy, that is standard in its frame: u times the exponential of a quadratic
 * (Csiszár 1975). θ is left as it is unless its `error`, or the change, stands out from the rule's noise.
 */
export async function imposeMoments(model: LogModel, start: Float64Array, error: number): Promise<Float64Array> {
  const { d } = model;
  const density = unpack(d, start);
  const { z, logWeights } = ruleFor(density);
  const isInside = (s: number): boolean => z.reduce((sum, x) => sum + x[s] ** 2, 0) <= density.radius ** 2;
  const known = logWeights.map((log, s) => (isInside(s) ? log - Math.log(density.mass) : -1e30));
  const inputs = samplesAt(z, { known });
  // Of 1, z and the products of z, the squares halved.
  const wanted = Float64Array.from([1, ...z.map(() => 0), ...z.flatMap((_, i) => [...Array<number>(i).fill(0), 0.5])]);

  const shares = (await model.logValues(start, z)).map((log, s) => Math.exp(log + known[s]));
  const samples = Math.min(effectiveCount(shares), model.settings.paths);
  const noise = samplingError(d, samples);
  const isMassOff = Math.abs(total(shares) - 1) > 4 / Math.sqrt(samples);
  let theta = start;
  for (let k = 0; k < ITERATIONS; k++) {
    const system = await model.equation(theta).moments(withTheta(inputs, theta));
    const missing = combine(wanted, [-1], [system.vector]);
    const change = await system.factor(wanted.map(() => 0))?.(missing);
    if (!change) break;
    const size = Math.sqrt(dot(change, missing));
    if (k === 0 && error < noise && size < 2 * noise && !isMassOff) break;
    theta = combine(theta, [Math.min(1, LONGEST / size)], [change]);
    if (size ** 2 < 0.1 * noise) break;
  }
  return theta;
}
