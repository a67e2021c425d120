/**
 * How Gaussian units move where the equation leaves them free. Held still instead, a faint unit falls behind its
 * packet, narrows and is lost for good. So it rides along with its stronger neighbours, closes in on them, and widens.
 */
import { average } from "../../maths/vector.ts";
import type { Domain } from "../../problem/problem.ts";
import type { Bumps } from "./bumps.ts";
import type { Network } from "./network.ts";

/** As multiples of the solution's own rate of change. */
const RATES = { fading: 0.13, widening: 2.3, narrowing: 0.35, gathering: 1.1 };
/** Widths tend to a little less than their geometric mean; this is the logarithm of the ratio. */
const WIDTH_OFFSET = -0.2;
/** The share of their recent rates that coefficients and widths keep. */
const INERTIA = 0.4;

export function tendencyOf(bumps: Bumps, domain: Domain): Network["tendency"] {
  const { coefficients, logWidths, centres } = bumps;
  const units = bumps.axis.size;
  const periods = centres.map((_, i) => (domain.type === "periodic" ? domain.upper[i] - domain.lower[i] : 0));
  const apart = new Float64Array(centres.length);

  /** The squared overlap of two units, but for its widths' factor. Leaves the way from a to b in `apart`. */
  function nearness(theta: Float64Array, variances: Float64Array[], a: number, b: number): number {
    let exponent = 0;
    for (let i = 0; i < centres.length; i++) {
      const difference = theta[centres[i].offset + b] - theta[centres[i].offset + a];
      apart[i] = periods[i] ? difference - periods[i] * Math.round(difference / periods[i]) : difference;
      exponent -= apart[i] ** 2 / (variances[i][a] + variances[i][b]);
    }
    return Math.exp(exponent);
  }

  return (theta, trend, activity) => {
    const rate = new Float64Array(theta.length);
    const strength = new Float64Array(units);
    for (const { offset } of coefficients) {
      for (let k = 0; k < units; k++) {
        rate[offset + k] = INERTIA * trend[offset + k] - RATES.fading * activity * theta[offset + k];
        strength[k] += theta[offset + k] ** 2;
      }
    }
    const variances = logWidths.map(({ offset }) => {
      const own = theta.subarray(offset, offset + units);
      const common = average(own) + WIDTH_OFFSET;
      for (let k = 0; k < units; k++) {
        const pace = own[k] < common ? RATES.widening : RATES.narrowing;
        rate[offset + k] = INERTIA * trend[offset + k] + pace * activity * (common - own[k]);
      }
      return own.map((logWidth) => Math.exp(2 * logWidth));
    });
    for (let a = 0; a < units; a++) {
      let total = Number.MIN_VALUE;
      for (let b = 0; b < units; b++) {
        const pull = strength[b] * nearness(theta, variances, a, b) || 0;
        total += pull;
        for (let i = 0; i < centres.length; i++) {
          const { offset } = centres[i];
          rate[offset + a] += pull * (trend[offset + b] + RATES.gathering * activity * apart[i]);
        }
      }
      for (const { offset } of centres) rate[offset + a] /= total;
    }
    return rate;
  };
}
