/**
 * A sum of normal densities, after the paper's equations 19 and 20. Its coordinates are each unit's mass, log-widths
 * and centre, which stay well scaled as a packet narrows.
 */
import { add, coordinate, exp, mul, square, sub, sum } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import type { Problem } from "../../problem/problem.ts";
import type { NetworkSettings } from "../method.ts";
import { Bumps } from "./bumps.ts";
import type { Network } from "./network.ts";
import { priorOf } from "./prior.ts";

export function gaussianNetwork(problem: Problem, settings: NetworkSettings): Network {
  const d = problem.dimension;
  const bumps = new Bumps(problem, settings);
  const { axis, centres, logWidths } = bumps;

  function density(kappa: number): Node {
    const sheared = bumps.sheared(centres.map((centre, i) => sub(coordinate(i), centre.leaf)));
    const logVolume = add(...logWidths.map(({ leaf }) => leaf));
    const steepness = (i: number): Node => mul(0.5 / kappa ** 2, exp(mul(-2, logWidths[i].leaf)));
    const distance = bumps.isotropic
      ? mul(steepness(0), add(...sheared.map(square)))
      : add(...sheared.map((y, i) => mul(steepness(i), square(y))));
    // The normalisation goes in the exponent, where it cannot overflow in high dimension.
    return exp(sub(sub(-d * Math.log(kappa * Math.sqrt(2 * Math.PI)), logVolume), distance));
  }

  return Object.assign(
    bumps.graphs(() => density(1)),
    {
      // Between energy (−1/2) and height (−1): a push toward wider units that does not grow with the dimension.
      heights: bumps.heights(-(d + 1) / (2 * d)),
      squared: settings.nonnegative,
      bumps: (theta) => bumps.shapes(theta),
      prior: priorOf(bumps, problem.domain),
      guess: ({ units }) => bumps.place(units, (unit) => unit.mass),
      mixture: (theta, field) => bumps.shapes(theta, (k) => bumps.weight(theta, field, k)),
      envelope: (kappa) => mul(1 / axis.size, sum(axis, density(kappa))),
    } satisfies Partial<Network>,
  );
}
