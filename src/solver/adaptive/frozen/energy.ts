/**
 * For w_t = a v, v_t = b w_xx, an error in w of wavenumber k comes back in v, √(b/a) k times as large; for a beam, with
 * k². So w is also measured in the norm of the energy, v² + (b/a) w_x², in which the equation does not amplify errors.
 */
import { mul } from "../../../graph/build.ts";
import { spatialDerivative } from "../../../graph/derivative.ts";
import type { Equation } from "../../galerkin/equations.ts";
import type { LinearTerm } from "./decay.ts";
import type { Wave } from "./waves.ts";

/** Derivatives of the equations of such fields w, each on the scale of its v. `interior` is by field. */
export function energyEquations(waves: readonly Wave[], interior: readonly Equation[]): Equation[] {
  return waves.map(({ displacement, velocity, strain, speed }) => {
    const { value, rhs, initial, weight } = interior[displacement];
    const [slope, rate, start] = [value, rhs, initial].map((node) =>
      mul(speed, strain.reduce(spatialDerivative, node)),
    );
    return { field: velocity, value: slope, rhs: rate, initial: start, weight };
  });
}

/** In that norm a wave only turns the phase of a residual. The energy's equations are those from `first` on. */
export function waveTerms(waves: readonly Wave[], first: number): LinearTerm[] {
  return waves.flatMap(({ displacement, velocity, strain, speed }) => {
    const energies = waves.flatMap((wave, k) => (wave.velocity === velocity ? [first + k] : []));
    return [displacement, velocity, ...energies].map((equation) => ({
      equation,
      effect: "phase",
      along: strain,
      size: speed,
    }));
  });
}
