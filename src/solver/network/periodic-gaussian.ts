/** Units exp(−w² |sin(π(x − centre)/L)|²), with w = L / (√2 π width): near its centre, a Gaussian of that width. */
import { add, coordinate, cos, exp, mul, sin, sub } from "../../graph/build.ts";
import type { Gaussian } from "../../maths/mixture.ts";
import type { Bounds, Problem } from "../../problem/problem.ts";
import type { NetworkSettings } from "../method.ts";
import { Bumps, deviations } from "./bumps.ts";
import type { Network } from "./network.ts";

export function periodicGaussianNetwork(problem: Problem, settings: NetworkSettings): Network {
  const { lower, upper } = problem.domain as Bounds;
  const bumps = new Bumps(problem, settings);

  const exponents = bumps.centres.map((centre, i) => {
    const wavenumber = (2 * Math.PI) / (upper[i] - lower[i]);
    const steepness = mul(wavenumber ** -2, exp(mul(-2, bumps.logWidths[i].leaf)));
    const [angle, phase] = [mul(wavenumber, coordinate(i)), mul(wavenumber, centre.leaf)];
    // cos(angle − phase), expanded so that no sine is taken for each pair of unit and sample.
    const wave = add(mul(mul(steepness, cos(phase)), cos(angle)), mul(mul(steepness, sin(phase)), sin(angle)));
    return sub(wave, steepness);
  });
  const unit = exp(add(...exponents));
  const height = (gaussian: Gaussian): number =>
    deviations(gaussian).reduce((peak, width) => peak / (Math.sqrt(2 * Math.PI) * width), gaussian.mass);

  return {
    outputs: bumps.outputs(unit),
    parameterNames: bumps.layout.names,
    blocks: bumps.layout.blocks,
    components: unit,
    guess: ({ units }) => bumps.place(units, height),
  };
}
