/** Refuses methods that make no sense for a problem, with the reason. */
import type { Problem } from "../../problem/problem.ts";
import type { MethodRequest } from "../../schema/method.ts";
import { InputError } from "../../support/errors.ts";
import { LIMITS } from "../../support/limits.ts";
import type { Method, NetworkSettings } from "../method.ts";
import { LARGEST_BLENDED_DIMENSION } from "../network/boundary.ts";
import { gridSide } from "../sampler/box-points.ts";
import { sampledRegion } from "../sampler/sampler.ts";
import { canServeAsTemplate, orderOf } from "./traits.ts";

function refuse(when: unknown, path: string, message: string, hint?: string): void {
  if (when) throw new InputError(message, { path: path.split("."), hint });
}

const GAUSSIANS = ["gaussian", "periodic-gaussian"];
const ADAPTIVE = ["rk45", "esdirk4"];

/** Keys that only some types of their section use. */
const KEYS_BY_TYPE: { [Name in keyof MethodRequest]: { [Key in keyof Method[Name]]?: readonly string[] } } = {
  network: { layers: ["mlp"], covariance: GAUSSIANS, nonnegative: GAUSSIANS },
  fit: { learningRate: ["adam"] },
  sampler: { kappa: ["mixture"] },
  integrator: {
    step: ["euler", "rk4", "backward-euler"],
    solver: ["backward-euler"],
    stepping: ["backward-euler"],
    iterations: ["backward-euler"],
    learningRate: ["backward-euler"],
    rtol: ADAPTIVE,
    atol: ADAPTIVE,
    minStep: ADAPTIVE,
    maxStep: ADAPTIVE,
  },
};

function checkKeys(name: keyof MethodRequest, section: { type: string }): void {
  for (const [key, types] of Object.entries(KEYS_BY_TYPE[name] ?? {})) {
    const message = `${name}.${key} does not apply to the type ${section.type}`;
    refuse(key in section && !types.includes(section.type), `${name}.${key}`, message, `it is for ${types.join(", ")}`);
  }
}

export function checkNetwork(problem: Problem, network: NetworkSettings): void {
  const { domain, dimension, fields } = problem;
  const periodic = domain.type === "periodic";
  checkKeys("network", network);
  refuse(
    periodic && network.type === "gaussian",
    "network.type",
    "gaussian units are not periodic",
    "use periodic-gaussian or mlp",
  );
  refuse(
    !periodic && network.type === "periodic-gaussian",
    "network.type",
    "periodic-gaussian needs a periodic domain",
    "use gaussian or mlp",
  );
  refuse(
    periodic && network.covariance === "full",
    "network.covariance",
    "periodic Gaussians have no full covariance",
    "use isotropic or diagonal",
  );
  refuse(
    network.frozen && network.nonnegative,
    "network.nonnegative",
    "a frozen network is linear, so it cannot be kept non-negative",
  );
  refuse(
    network.frozen === "equidistant" && !GAUSSIANS.includes(network.type),
    "network.frozen",
    "only Gaussian units can stand equidistant",
    "use fitted",
  );
  refuse(network.boundary && domain.type !== "box", "network.boundary", "only a box has a boundary");
  refuse(
    network.type === "template" && !canServeAsTemplate(problem),
    "network.type",
    "a template needs an initial condition that varies in space, is smooth and, on a periodic domain, is periodic as a formula",
  );
  const blended = LARGEST_BLENDED_DIMENSION.neumann;
  refuse(
    network.boundary === "built-in" &&
      dimension > blended &&
      fields.some(({ boundary }) => boundary?.type === "neumann"),
    "network.boundary",
    `Neumann data can be built in for ${blended} dimensions at most`,
    "use penalty",
  );
  refuse(
    domain.type === "box" && orderOf(problem) > 2,
    "pde.domain",
    `an equation of order ${orderOf(problem)} needs more than the one boundary condition that a box has`,
    "use a periodic or unbounded domain",
  );
}

export function checkSampling(problem: Problem, { network, sampler, galerkin }: Method): void {
  const { domain, dimension } = problem;
  const gaussianMixture = network.type === "gaussian" && domain.type === "unbounded";
  const region = sampledRegion(problem, sampler);
  const giveBounds = "give sampler.lower and sampler.upper";
  checkKeys("sampler", sampler);
  refuse(
    sampler.type === "mixture" && !gaussianMixture,
    "sampler.type",
    `the mixture sampler draws from the units of a gaussian network on an unbounded domain, and this is a ${network.type} network on a ${domain.type} domain`,
    "the solution and gradient samplers follow any network",
  );
  refuse(
    !region && (sampler.lower ?? sampler.upper),
    "sampler",
    "an unbounded domain needs both corners of the sampled region",
    giveBounds,
  );
  refuse(
    !region && ["grid", "uniform"].includes(sampler.type),
    "sampler.type",
    `${sampler.type} samples cannot cover an unbounded domain`,
    giveBounds,
  );
  refuse(
    !region && !gaussianMixture,
    "network.type",
    `the type ${network.type} need not decay, so it cannot be sampled on all of space`,
    giveBounds,
  );
  refuse(
    region?.lower.some((lower, i) => !(lower < region.upper[i])),
    "sampler",
    "sampler.lower must be below sampler.upper in every coordinate",
  );
  refuse(
    domain.type !== "unbounded" &&
      domain.lower.some((lower, i) => region && (region.lower[i] < lower || region.upper[i] > domain.upper[i])),
    "sampler",
    "the sampled region reaches outside the domain",
  );
  refuse(
    sampler.type === "grid" && gridSide(sampler.samples, dimension) < 3,
    "sampler.type",
    `a grid in ${dimension} dimensions needs at least 3^${dimension} samples`,
    "use uniform",
  );
  refuse(
    galerkin.metric === "kl" && !(network.nonnegative && problem.fields.length === 1),
    "galerkin.metric",
    "the Kullback-Leibler metric divides by U, so it needs one field and a non-negative network",
    "set network.nonnegative: true, or galerkin.metric: l2",
  );
}

export function checkFit({ fit }: Method, request: MethodRequest): void {
  refuse(
    fit.select === "pilot" && !request.network?.units,
    "fit.select",
    "a pilot run judges the fits of a network whose size is set",
    "set network.units",
  );
  checkKeys("fit", fit);
  refuse(
    fit.accept && fit.select === "test",
    "fit.accept",
    "fit.accept judges trial runs",
    "set fit.select to trial or pilot",
  );
}

export function checkAssembly({ domain }: Problem, { network, sampler, galerkin, integrator }: Method): void {
  if (galerkin.assembly !== "exact") return;
  const path = "galerkin.assembly";
  refuse(
    network.type !== "gaussian" || domain.type !== "unbounded",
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

/** Arrays of one number per sample that are alive at once: for each coordinate, and for each field. */
const COLUMNS = { perCoordinate: 4, perField: 12 };

export function checkMemory({ dimension, fields }: Problem, method: Method): void {
  const gibibytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 30)} GiB`;
  for (const name of ["sampler", "fit"] as const) {
    const bytes = 8 * method[name].samples * (COLUMNS.perCoordinate * dimension + COLUMNS.perField * fields.length);
    const message = `these samples need about ${gibibytes(bytes)} of memory, above the limit of ${gibibytes(LIMITS.memoryBytes)}`;
    refuse(bytes > LIMITS.memoryBytes, `${name}.samples`, message);
  }
}
