import type { Galerkin } from "../galerkin/system.ts";
import type { IntegratorSettings } from "../method.ts";
import type { Model } from "../model.ts";
import { backwardEulerStepper } from "./backward-euler.ts";
import { explicitStepper } from "./explicit.ts";
import { implicitStepper } from "./implicit.ts";
import type { Stepper } from "./stepper.ts";
import { BACKWARD_EULER, DORMAND_PRINCE, ESDIRK4, EULER, RK4, type Tableau } from "./tableaux.ts";

export interface Response {
  /** The power to which an accepted step's change is raised. */
  readonly gain: number;
  readonly mostGrowth: number;
}

/**
 * Near an explicit scheme's limit of stability, and on fresh samples, the estimate leaps from step to step. A lower
 * gain filters that, and spares rejected steps (Söderlind 2003).
 */
const FILTERED: Response = { gain: 0.5, mostGrowth: 4 };
/** An L-stable scheme has no such limit to overshoot. */
const EAGER: Response = { gain: 1, mostGrowth: 10 };

export interface Integrator {
  /** The power of the step by which an adaptive scheme's error estimate grows; absent for fixed steps. */
  readonly errorOrder?: number;
  /** How the step follows that estimate, if not by the elementary rule. */
  readonly response?: Response;
  /** For a scheme that needs only M and F: how faint the units must be at a sample for it not to count. */
  negligible?(settings: IntegratorSettings): number;
  create(model: Model, galerkin: Galerkin): Stepper;
}

/** A sample's share of M is the square of its units' size, so this is far below the tolerance. */
const negligible = ({ rtol = 1e-9 }: IntegratorSettings): number => Math.min(3e-5, 30 * rtol);

const explicit = (tableau: Tableau): Integrator => ({
  errorOrder: tableau.error && tableau.order,
  response: FILTERED,
  negligible,
  create: (model, galerkin) => explicitStepper(model, galerkin, tableau),
});

export const INTEGRATORS: Record<IntegratorSettings["type"], Integrator> = {
  euler: explicit(EULER),
  rk4: explicit(RK4),
  rk45: explicit(DORMAND_PRINCE),
  "backward-euler": {
    create: (model, galerkin) =>
      model.method.integrator.stepping === "parameters"
        ? backwardEulerStepper(model, galerkin)
        : implicitStepper(model, galerkin, BACKWARD_EULER),
  },
  esdirk4: {
    errorOrder: ESDIRK4.order,
    response: EAGER,
    create: (model, galerkin) => implicitStepper(model, galerkin, ESDIRK4),
  },
};
