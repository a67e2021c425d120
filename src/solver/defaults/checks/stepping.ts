import type { Problem } from "../../../problem/problem.ts";
import { LIMITS } from "../../../support/limits.ts";
import type { Method } from "../../method.ts";
import { checkKeys, refuse } from "./refuse.ts";

export function checkAssembly({ domain }: Problem, { network, sampler, galerkin, integrator }: Method): void {
  if (galerkin.assembly !== "exact") return;
  refuse(galerkin.subset, "galerkin.subset", "exact assembly forms all of M, so it takes no subset");
  refuse(galerkin.solver === "matrix-free", "galerkin.solver", "exact assembly forms M, so it is not matrix-free");
  const path = "galerkin.assembly";
  refuse(
    network.type !== "gaussian" || domain.bounds,
    path,
    "exact assembly needs a gaussian network on an unbounded domain",
  );
  refuse(
    galerkin.metric !== "l2",
    path,
    `exact assembly integrates in the l2 metric, not ${galerkin.metric}`,
    "set galerkin.metric: l2",
  );
  refuse(
    sampler.type !== "mixture",
    path,
    "exact assembly checks its steps on samples of the network's own mixture",
    "set sampler.type: mixture",
  );
  refuse(
    integrator.type === "esdirk4" || integrator.stepping === "solution",
    path,
    "exact assembly gives M and F, but this integrator fits the solution on samples",
    "use rk45, rk4, euler, or backward-euler with stepping: parameters",
  );
}

export function checkIntegrator({ time }: Problem, { integrator }: Method): void {
  const { step, maxStep, minStep = 0, solver } = integrator;
  checkKeys("integrator", integrator);
  for (const [key, value] of Object.entries({ step, maxStep })) {
    refuse(
      value && (time.end - time.start) / value > LIMITS.steps,
      `integrator.${key}`,
      `this takes more than the limit of ${LIMITS.steps} steps`,
    );
  }
  refuse(maxStep && minStep > maxStep, "integrator.minStep", "integrator.minStep is above integrator.maxStep");
  for (const key of ["iterations", "learningRate"]) {
    refuse(
      key in integrator && solver !== "adam",
      `integrator.${key}`,
      `integrator.${key} is for integrator.solver: adam`,
    );
  }
}
