/**
 * How Gaussian units move where the equation leaves them free. Held still instead, a faint unit falls behind its
 * packet, narrows and is lost for good. So it rides along with its stronger neighbours, closes in on them, and widens.
 */
import { average, clamp } from "../../maths/vector.ts";
import type { Domain } from "../../problem/domain/domain.ts";
import { type Bumps, nearestImage } from "./bumps.ts";
import type { Network } from "./network.ts";

/** As multiples of the solution's own rate of change. These and the weights were measured on colliding solitons. */
const RATES = { fading: 0.1, widening: 2, narrowing: 0.15, gathering: 1.3 };
/** Against that of the centres. Units that are cheap to reweigh or widen spread out in pairs that cancel each other. */
const WEIGHTS: Record<string, number> = { coefficient: 25, width: 5 };
/** Narrow units make the dynamics stiff, so the weight grows as a unit's width falls below the others', up to e to this. */
const MOST_NARROWNESS = 3;

export function priorOf(bumps: Bumps, { periods }: Domain): Network["prior"] {
  const { coefficients, logWidths, centres } = bumps;
  const units = bumps.axis.size;
  const strengths = new Float64Array(units);
  const variances = centres.map(() => new Float64Array(units));
  const apart = new Float64Array(centres.length);

  /** The squared overlap of two units, but for its widths' factor. Leaves the way from a to b in `apart`. */
  function nearness(theta: Float64Array, a: number, b: number): number {
    let exponent = 0;
    for (let i = 0; i < centres.length; i++) {
      const difference = theta[centres[i].offset + b] - theta[centres[i].offset + a];
      apart[i] = nearestImage(difference, periods[i]);
      exponent -= apart[i] ** 2 / (variances[i][a] + variances[i][b]);
    }
    return Math.exp(exponent);
  }

  /** Coefficients fade, and widths tend to their geometric mean. */
  function reshape(rate: Float64Array, theta: Float64Array, relativeRate: number): void {
    for (const { offset } of coefficients) {
      for (let k = offset; k < offset + units; k++) rate[k] = -RATES.fading * relativeRate * theta[k];
    }
    for (const { offset } of logWidths) {
      const common = average(theta.subarray(offset, offset + units));
      for (let k = offset; k < offset + units; k++) {
        rate[k] = (theta[k] < common ? RATES.widening : RATES.narrowing) * relativeRate * (common - theta[k]);
      }
    }
  }

  function gather(rate: Float64Array, theta: Float64Array, trend: Float64Array, relativeRate: number): void {
    strengths.fill(0);
    for (let k = 0; k < units; k++) {
      for (const { offset } of coefficients) strengths[k] += theta[offset + k] ** 2;
      for (let i = 0; i < centres.length; i++) variances[i][k] = Math.exp(2 * theta[logWidths[i].offset + k]);
    }
    for (let a = 0; a < units; a++) {
      let total = Number.MIN_VALUE;
      for (let b = 0; b < units; b++) {
        const pull = strengths[b] * nearness(theta, a, b) || 0;
        total += pull;
        for (let i = 0; i < centres.length; i++) {
          const { offset } = centres[i];
          rate[offset + a] += pull * (trend[offset + b] + RATES.gathering * relativeRate * apart[i]);
        }
      }
      for (const { offset } of centres) rate[offset + a] /= total;
    }
  }

  return (theta, trend, relativeRate) => {
    const prior = new Float64Array(theta.length);
    reshape(prior, theta, relativeRate);
    gather(prior, theta, trend, relativeRate);
    return { prior, weights: weightsOf(bumps, theta) };
  };
}

function weightsOf({ axis, layout, logWidths }: Bumps, theta: Float64Array): Float64Array {
  const logSizes = new Float64Array(axis.size);
  for (const { offset } of logWidths) {
    for (let k = 0; k < axis.size; k++) logSizes[k] += theta[offset + k] / logWidths.length;
  }
  const common = average(logSizes);
  const narrowness = logSizes.map((own) => Math.exp(clamp(common - own, -MOST_NARROWNESS, MOST_NARROWNESS)));
  const weights = new Float64Array(theta.length);
  for (const { kind, offset } of layout.blocks) {
    for (let k = 0; k < axis.size; k++) weights[offset + k] = (WEIGHTS[kind] ?? 1) * narrowness[k];
  }
  return weights;
}
