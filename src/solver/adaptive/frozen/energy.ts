/**
 * For w_t = a v, v_t = −b w_xxxx, an error in w of wavenumber k comes back in v, √(b/a) k² times as large. So w is also
 * measured in the norm of the energy, v² + (b/a) w_xx², in which the equation does not amplify errors.
 */
import { mul } from "../../../graph/build.ts";
import { spatialDerivative } from "../../../graph/derivative.ts";
import type { Problem } from "../../../problem/problem.ts";
import type { Equation } from "../../galerkin/equations.ts";
import { wavesOf } from "./waves.ts";

/** Derivatives of the equations of such fields w, each on the scale of its v. `interior` is by field. */
export function energyEquations(problem: Problem, interior: readonly Equation[]): Equation[] {
  const beams = wavesOf(problem).filter(({ strain }) => strain.length > 1);
  return beams.map(({ displacement, velocity, strain, speed }) => {
    const { value, rhs, initial, weight } = interior[displacement];
    const [slope, rate, start] = [value, rhs, initial].map((node) =>
      mul(speed, strain.reduce(spatialDerivative, node)),
    );
    return { field: velocity, value: slope, rhs: rate, initial: start, weight };
  });
}
