/**
 * Units exp(−w² |sin(π(x − centre)/L)|²), the paper's equation 21, with w = L / (√2 π width): near its centre, a
 * Gaussian of that width. Along an axis that is not periodic they are plain Gaussians.
 */
import { add, coordinate, cos, div, exp, mul, neg, ONE, sin, square, sub } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import type { Gaussian } from "../../maths/mixture.ts";
import type { Problem } from "../../problem/problem.ts";
import type { NetworkSettings } from "../method.ts";
import { Bumps, deviations } from "./bumps.ts";
import type { Network } from "./network.ts";
import { priorOf } from "./prior.ts";

export function periodicGaussianNetwork(problem: Problem, settings: NetworkSettings): Network {
  const { domain } = problem;
  const bumps = new Bumps(problem, settings);

  /** scale · sin(k (x − centre)) / (√2 k), expanded so that no sine is taken for each pair of unit and sample. */
  function offset(i: number, halfTurns: number, factor: Node = ONE): Node {
    const [x, centre, period] = [coordinate(i), bumps.centres[i].leaf, domain.periods[i]];
    if (!period) return mul(mul(Math.SQRT1_2, factor), sub(x, centre));
    const wavenumber = (halfTurns * Math.PI) / period;
    const scale = mul(Math.SQRT1_2 / wavenumber, factor);
    const [angle, phase] = [mul(wavenumber, x), mul(wavenumber, centre)];
    return sub(mul(mul(scale, cos(phase)), sin(angle)), mul(mul(scale, sin(phase)), cos(angle)));
  }

  /** The sine of half an angle changes sign from cell to cell, so the shear acts on sin² a − sin⁴ a = (sin 2a / 2)². */
  function shearedExponents(inverseWidths: readonly Node[]): Node[] {
    const sheared = bumps.sheared(inverseWidths.map((_, i) => offset(i, 2)));
    const variances = bumps.logWidths.map(({ leaf }) => exp(mul(2, leaf)));
    return domain.periods.map((period, i) => {
      const variance = add(variances[i], ...bumps.shears[i].map(({ leaf }, j) => mul(square(leaf), variances[j])));
      const rest = period ? mul(div(2 * (Math.PI / period) ** 2, variance), square(square(offset(i, 1)))) : 0;
      return neg(add(square(mul(inverseWidths[i], sheared[i])), rest));
    });
  }

  function unit(): Node {
    const inverseWidths = bumps.logWidths.map(({ leaf }) => exp(neg(leaf)));
    const exponents = bumps.full
      ? shearedExponents(inverseWidths)
      : inverseWidths.map((factor, i) => neg(square(offset(i, 1, factor))));
    return exp(add(...exponents));
  }

  const height = (gaussian: Gaussian): number =>
    deviations(gaussian).reduce((peak, width) => peak / (Math.sqrt(2 * Math.PI) * width), gaussian.mass);

  return Object.assign(bumps.graphs(unit), {
    heights: bumps.heights(0),
    squared: settings.nonnegative,
    bumps: (theta) => bumps.shapes(theta),
    prior: priorOf(bumps, domain),
    guess: ({ units }) => bumps.place(units, height),
  } satisfies Partial<Network>);
}
