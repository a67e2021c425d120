/** Units exp(−w² |sin(π(x − centre)/L)|²), with w = L / (√2 π width): near its centre, a Gaussian of that width. */
import { add, coordinate, cos, exp, mul, neg, sin, square, sub } from "../../graph/build.ts";
import type { Gaussian } from "../../maths/mixture.ts";
import type { Bounds, Problem } from "../../problem/problem.ts";
import type { NetworkSettings } from "../method.ts";
import { Bumps, deviations } from "./bumps.ts";
import type { Network } from "./network.ts";
import { tendencyOf } from "./tendency.ts";

export function periodicGaussianNetwork(problem: Problem, settings: NetworkSettings): Network {
  const { lower, upper } = problem.domain as Bounds;
  const bumps = new Bumps(problem, settings);

  const exponents = bumps.centres.map((centre, i) => {
    const wavenumber = Math.PI / (upper[i] - lower[i]);
    const scale = mul(Math.SQRT1_2 / wavenumber, exp(neg(bumps.logWidths[i].leaf)));
    const [angle, phase] = [mul(wavenumber, coordinate(i)), mul(wavenumber, centre.leaf)];
    // sin(angle − phase), expanded so that no sine is taken for each pair of unit and sample.
    return neg(square(sub(mul(mul(scale, cos(phase)), sin(angle)), mul(mul(scale, sin(phase)), cos(angle)))));
  });
  const unit = exp(add(...exponents));
  const height = (gaussian: Gaussian): number =>
    deviations(gaussian).reduce((peak, width) => peak / (Math.sqrt(2 * Math.PI) * width), gaussian.mass);

  return {
    outputs: bumps.outputs(unit),
    parameterNames: bumps.layout.names,
    blocks: bumps.layout.blocks,
    components: unit,
    heights: bumps.heights(0),
    tendency: tendencyOf(bumps, problem.domain),
    guess: ({ units }) => bumps.place(units, height),
  };
}
