/**
 * The longest waves in a residual. Where units end, as in the tails of a solution that spreads, the residual keeps one
 * sign. It looks like a short wave there, but it drains mass, and no diffusion brings that back.
 */
import { dot, times } from "../../../maths/vector.ts";
import type { Domain } from "../../../problem/domain/domain.ts";
import type { Support } from "../../network/support.ts";
import { type Cubature, productOf } from "../../sampler/cells.ts";

type Modes = (angle: number) => readonly [number, number, number];

/** The first three eigenfunctions of the Laplacian on (0, π), with a mean square of 1. */
const MODES = {
  open: (angle) => [1, Math.SQRT2 * Math.cos(angle), Math.SQRT2 * Math.cos(2 * angle)],
  periodic: (angle) => [1, Math.SQRT2 * Math.cos(2 * angle), Math.SQRT2 * Math.sin(2 * angle)],
  walled: (angle) => [Math.SQRT2 * Math.sin(angle), Math.SQRT2 * Math.sin(2 * angle), Math.SQRT2 * Math.sin(3 * angle)],
} satisfies Record<string, Modes>;

function modesAt(x: Float64Array, lower: number, upper: number, modes: Modes): Float64Array[] {
  const [first, second, third] = [0, 1, 2].map(() => new Float64Array(x.length));
  const scale = (upper - lower) ** -0.5;
  for (let s = 0; s < x.length; s++) {
    const values = modes((Math.PI * (x[s] - lower)) / (upper - lower));
    first[s] = scale * values[0];
    second[s] = scale * values[1];
    third[s] = scale * values[2];
  }
  return [first, second, third];
}

/** For each weighted residual, the share of its squared norm that lies in those modes' products. */
export function longWaveShares(
  { points, weights, cells }: Cubature,
  { bounds, periods }: Domain,
  residuals: readonly Float64Array[],
): number[] {
  // The cells come from halving the region, so its corners are those of the first and the last.
  const [{ lower }, { upper }] = [cells[0], cells[cells.length - 1]];
  const modes = points.map((x, i) =>
    modesAt(x, lower[i], upper[i], MODES[periods[i] ? "periodic" : bounds ? "walled" : "open"]),
  );
  const energy = (values: Float64Array, axis: number): number =>
    modes[axis].reduce(
      (sum, mode) => sum + (axis === 0 ? dot(values, mode) ** 2 : energy(times(values, mode), axis - 1)),
      0,
    );
  const roots = weights.map(Math.sqrt);
  return residuals.map((residual) => energy(times(residual, roots), modes.length - 1) / dot(residual, residual) || 0);
}

/** 1 at the samples that are more than a standard deviation from every unit, and 0 at the others. */
function uncovered({ points, cells }: Cubature, support: Support): Float64Array {
  const mask = new Float64Array(points[0].length);
  for (const { first, counts, units } of cells) {
    // The unit that covers one sample mostly covers the next.
    for (let s = first, end = first + productOf(counts), k = 0; s < end; s++) {
      let tried = 0;
      for (; tried < units.length && !support.covers(units[k], points, s); tried++) k = (k + 1) % units.length;
      if (tried === units.length) mask[s] = 1;
    }
  }
  return mask;
}

/**
 * The same shares, as far as they come from where there are no units. Among the units, long waves are left only by
 * rounding and by Newton's iterations, and more units would not mend them.
 */
export function leakingShares(
  cubature: Cubature,
  support: Support,
  domain: Domain,
  residuals: readonly Float64Array[],
): number[] {
  const mask = uncovered(cubature, support);
  if (!mask.includes(1)) return [];
  const outside = residuals.map((residual) => times(residual, mask));
  const shares = longWaveShares(cubature, domain, [...residuals, ...outside]);
  return residuals.map((residual, k) =>
    Math.min(shares[k], (shares[residuals.length + k] * dot(outside[k], outside[k])) / dot(residual, residual) || 0),
  );
}
