import type { Model } from "../context.ts";
import type { Projection } from "../galerkin/projection.ts";
import type { IntegratorSettings } from "../method.ts";
import { backwardEulerStepper } from "./backward-euler.ts";
import { explicitStepper } from "./explicit.ts";
import { implicitStepper } from "./implicit.ts";
import type { Stepper } from "./stepper.ts";
import { BACKWARD_EULER, DORMAND_PRINCE, ESDIRK4, EULER, RK4 } from "./tableaux.ts";

export interface Integrator {
  /** The power of the step by which an adaptive scheme's error estimate grows; absent for fixed steps. */
  readonly errorOrder?: number;
  create(model: Model, projection: Projection): Stepper;
}

export const INTEGRATORS: Record<IntegratorSettings["type"], Integrator> = {
  euler: { create: (model, projection) => explicitStepper(model, projection, EULER) },
  rk4: { create: (model, projection) => explicitStepper(model, projection, RK4) },
  rk45: {
    errorOrder: DORMAND_PRINCE.order,
    create: (model, projection) => explicitStepper(model, projection, DORMAND_PRINCE),
  },
  "backward-euler": {
    create: (model, projection) =>
      model.method.integrator.stepping === "parameters"
        ? backwardEulerStepper(model, projection)
        : implicitStepper(model, projection, BACKWARD_EULER),
  },
  esdirk4: { errorOrder: ESDIRK4.order, create: (model, projection) => implicitStepper(model, projection, ESDIRK4) },
};
