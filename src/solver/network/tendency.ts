/**
 * How Gaussian units move where the equation leaves them free. Held still instead, a faint unit falls behind its
 * packet, narrows and is lost for good. So it rides along with its neighbours, fades, and tends to the common width.
 */
import { average } from "../../maths/vector.ts";
import type { Domain } from "../../problem/problem.ts";
import type { Bumps } from "./bumps.ts";
import type { Network } from "./network.ts";

export function tendencyOf(bumps: Bumps, domain: Domain): Network["tendency"] {
  const { coefficients, logWidths, centres } = bumps;
  const units = bumps.axis.size;
  const periods = centres.map((_, i) => (domain.type === "periodic" ? domain.upper[i] - domain.lower[i] : 0));

  /** The logarithm of the squared overlap of two units: 0 if they coincide. */
  function logOverlap(theta: Float64Array, widths: Float64Array[], a: number, b: number): number {
    let exponent = 0;
    let likeness = 1;
    for (let i = 0; i < centres.length; i++) {
      const apart = theta[centres[i].offset + a] - theta[centres[i].offset + b];
      const distance = periods[i] ? apart - periods[i] * Math.round(apart / periods[i]) : apart;
      const spread = widths[i][a] ** 2 + widths[i][b] ** 2;
      exponent -= distance ** 2 / spread;
      likeness *= (2 * widths[i][a] * widths[i][b]) / spread;
    }
    return exponent + 2 * Math.log(likeness);
  }

  return (theta, trend, relaxation) => {
    const rate = new Float64Array(theta.length);
    const entries = ({ offset }: { offset: number }): Float64Array => theta.subarray(offset, offset + units);
    const strength = new Float64Array(units);
    for (const block of coefficients) {
      entries(block).forEach((value, k) => {
        rate[block.offset + k] = -relaxation * value;
        strength[k] += value ** 2;
      });
    }
    for (const block of logWidths) {
      const common = average(entries(block));
      rate.set(
        entries(block).map((value) => relaxation * (common - value)),
        block.offset,
      );
    }
    const widths = logWidths.map((block) => entries(block).map(Math.exp));
    for (let a = 0; a < units; a++) {
      let total = Number.MIN_VALUE;
      for (let b = 0; b < units; b++) {
        const pull = strength[b] * Math.exp(logOverlap(theta, widths, a, b)) || 0;
        total += pull;
        for (const { offset } of centres) rate[offset + a] += pull * trend[offset + b];
      }
      for (const { offset } of centres) rate[offset + a] /= total;
    }
    return rate;
  };
}
