/**
 * A sum of normal densities. Its coordinates are each unit's mass, log-widths and centre, which stay well scaled as
 * a packet narrows. A full covariance adds a shear: z_i = (y_i + Σ_{j<i} shear_ij y_j) / width_i, with y = x − centre.
 */
import { add, coordinate, exp, mul, square, sub, sum } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import { covarianceOf, type Gaussian } from "../../maths/mixture.ts";
import { choleskyFactor, invertLower } from "../../maths/triangular.ts";
import type { Problem } from "../../problem/problem.ts";
import type { NetworkSettings } from "../method.ts";
import { Bumps } from "./bumps.ts";
import { entriesOf } from "./layout.ts";
import type { Network } from "./network.ts";
import { tendencyOf } from "./tendency.ts";

export function gaussianNetwork(problem: Problem, settings: NetworkSettings): Network {
  const d = problem.dimension;
  const bumps = new Bumps(problem, settings);
  const { layout, axis, centres, logWidths } = bumps;
  const full = settings.covariance === "full" && d > 1;
  const shears = centres.map((_, i) => layout.declareVector(`shear${i + 1}_`, "shear", full ? i : 0, axis));

  const offsets = centres.map((centre, i) => sub(coordinate(i), centre.leaf));
  const sheared = offsets.map((y, i) => add(y, ...shears[i].map((shear, j) => mul(shear.leaf, offsets[j]))));
  const logVolume = add(...logWidths.map(({ leaf }) => leaf));

  function density(kappa: number): Node {
    const steepness = (i: number): Node => mul(0.5 / kappa ** 2, exp(mul(-2, logWidths[i].leaf)));
    const distance = bumps.isotropic
      ? mul(steepness(0), add(...sheared.map(square)))
      : add(...sheared.map((y, i) => mul(steepness(i), square(y))));
    // The normalisation goes in the exponent, where it cannot overflow in high dimension.
    return exp(sub(sub(-d * Math.log(kappa * Math.sqrt(2 * Math.PI)), logVolume), distance));
  }

  function rootOf(theta: Float64Array, k: number): Float64Array {
    const widths = entriesOf(logWidths, theta, k);
    for (let i = 0; i < d; i++) widths[i] = Math.exp(widths[i]);
    if (!full) return widths;
    const whitening = new Float64Array(d * d);
    widths.forEach((width, i) => {
      whitening[i * d + i] = 1 / width;
      for (let j = 0; j < i; j++) whitening[i * d + j] = theta[shears[i][j].offset + k] / width;
    });
    return invertLower(whitening, d);
  }

  function placeSheared(units: readonly Gaussian[]): Float64Array {
    const theta = bumps.place(units, (unit) => unit.mass);
    units.forEach((unit, k) => {
      const root = choleskyFactor(covarianceOf(unit), d);
      if (!root) return;
      const whitening = invertLower(root, d);
      for (let i = 0; i < d; i++) {
        theta[logWidths[i].offset + k] = Math.log(root[i * d + i]);
        for (let j = 0; j < i; j++) theta[shears[i][j].offset + k] = whitening[i * d + j] * root[i * d + i];
      }
    });
    return theta;
  }

  return {
    outputs: bumps.outputs(density(1)),
    parameterNames: layout.names,
    blocks: layout.blocks,
    components: density(1),
    // Between energy (−1/2) and height (−1): a push toward wider units that does not grow with the dimension.
    heights: bumps.heights(-(d + 1) / (2 * d)),
    tendency: tendencyOf(bumps, problem.domain),
    guess: ({ units }) => (full ? placeSheared(units) : bumps.place(units, (unit) => unit.mass)),
    mixture: (theta, field) =>
      Array.from({ length: axis.size }, (_, k) => ({
        mass: bumps.weight(theta, field, k),
        mean: entriesOf(centres, theta, k),
        root: rootOf(theta, k),
      })),
    envelope: (kappa) => mul(1 / axis.size, sum(axis, density(kappa))),
  };
}
