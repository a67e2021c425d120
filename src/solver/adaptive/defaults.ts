/** The method of a run whose size is open. What depends on the size is filled in for each size. */
import type { Problem } from "../../problem/problem.ts";
import { featuresOf } from "../../problem/roughness/features.ts";
import type { MethodRequest } from "../../schema/method.ts";
import { DEFAULT_TOLERANCE } from "../../support/limits.ts";
import { refuse } from "../defaults/checks/refuse.ts";
import { gaussiansFor, impliedType, networkFor } from "../defaults/network.ts";
import { resolveMethod } from "../defaults/resolve.ts";
import { unknownsOf } from "../defaults/workload.ts";
import type { Method, NetworkChoice, Resolved } from "../method.ts";
import { createNetwork } from "../network/create.ts";
import { separates } from "../network/product.ts";
import { LARGEST_CUBATURE_DIMENSION } from "../sampler/cells.ts";
import { showsUp } from "../sampler/coverage.ts";
import { hasConstantCoefficients, keepsGaussians, separatesAxes } from "../structure.ts";
import { canServeAsTemplate, initialMagnitude, probesOf } from "../traits.ts";
import { GRID_CAPACITY } from "./lattice.ts";
import { fitTolerance, stepTolerance } from "./tolerances.ts";

export interface AdaptiveMethod extends Resolved {
  readonly tolerance: number;
  readonly network: NetworkChoice & { readonly maxUnits: number };
}

/** The most unknowns by default. A step then takes about a second on one core, and the run less than 1 GB. */
const MOST_UNKNOWNS = { frozen: [1200, 4500, 4500], moving: 1000 };

export function resolveAdaptive(problem: Problem, request: MethodRequest): AdaptiveMethod {
  const { tolerance = DEFAULT_TOLERANCE, fit, sampler, galerkin, integrator } = request;
  for (const key of ["subset", "solver"] as const) {
    refuse(
      galerkin?.[key],
      `galerkin.${key}`,
      `galerkin.${key} is for a network whose size is set`,
      "set network.units",
    );
  }
  refuse(
    fit?.select === "pilot",
    "fit.select",
    "a pilot run judges the fits of a network whose size is set",
    "set network.units",
  );
  const chosen = networkFor(problem, { ...request, network: kindOfNetwork(problem, request) });
  const network = { ...chosen, maxUnits: chosen.maxUnits ?? mostUnits(problem, chosen) };
  const given = Object.entries({ fit, sampler, galerkin, integrator }).filter(([, section]) => section);
  const method = { tolerance, network, ...Object.fromEntries(given) };
  methodOfSize(problem, method, 2, tolerance);
  return method;
}

/** Of `network.maxUnits`, those that may be scattered, and so need M in full. */
export function mostScattered(problem: Problem, { network }: AdaptiveMethod): number {
  if (!separates(problem, network)) return network.maxUnits;
  return Math.max(Math.min(network.maxUnits, mostFrozen(problem)), Math.floor(network.maxUnits / GRID_CAPACITY));
}

/** `local` is the local tolerance. */
export function methodOfSize(problem: Problem, method: AdaptiveMethod, units: number, local: number): Method {
  const { maxUnits, frozen, ...network } = method.network;
  const request = {
    ...method,
    tolerance: undefined,
    network: { ...network, units, ...(frozen && { frozen: frozen === "adaptive" ? ("fitted" as const) : frozen }) },
    fit: { tolerance: fitTolerance(local), ...method.fit },
  };
  const resolved = resolveMethod(problem, request);
  const { integrator, sampler } = resolved;
  // Uniform points are slow to find what a few small units lack.
  const follows =
    !method.sampler?.type && sampler.type === "uniform" && !frozen && createNetwork(problem, resolved.network).bumps;
  return {
    ...resolved,
    sampler: follows ? { ...sampler, type: "residual" } : sampler,
    integrator: integrator.rtol ? { ...integrator, rtol: stepTolerance(local), ...method.integrator } : integrator,
  };
}

function kindOfNetwork(problem: Problem, request: MethodRequest): MethodRequest["network"] {
  const { domain, dimension: d, fields } = problem;
  const type = impliedType(problem, request) ?? typeOnBoundedDomain(problem);
  // One layer does in a shape, where it also sees how deep a point lies.
  if (type !== gaussiansFor(problem))
    return { type, ...(type === "mlp" && domain.inside && { layers: 1 }), ...request.network };
  const stated = fields.every(({ initialMixture }) => initialMixture);
  const travels =
    !domain.bounds && keepsGaussians(problem) && (stated || (d > 1 && featuresOf(problem, 0).switches.length === 0));
  const signed = request.galerkin?.metric !== "kl" && { nonnegative: false };
  if (d <= LARGEST_CUBATURE_DIMENSION && (request.network?.frozen || !travels) && allowsCells(problem, request)) {
    return { type, ...signed, ...(d > 1 && { covariance: "diagonal" }), ...request.network, frozen: "adaptive" };
  }
  refuse(
    request.network?.frozen === "adaptive",
    "network.frozen",
    "adaptive is for signed Gaussians in up to three dimensions, with the default sampler, metric and integrator",
  );
  return { type, ...signed, ...(d > 1 && separatesAxes(problem) && { covariance: "diagonal" }), ...request.network };
}

function typeOnBoundedDomain(problem: Problem): NetworkChoice["type"] {
  const { domain, dimension: d } = problem;
  const copies = d > 2 && !domain.inside && canServeAsTemplate(problem);
  if (copies && hasConstantCoefficients(problem)) return "template";
  if (d <= LARGEST_CUBATURE_DIMENSION) return gaussiansFor(problem);
  if (!domain.inside && domain.bounds && !showsUp(initialMagnitude(problem, probesOf(domain.bounds))))
    return gaussiansFor(problem);
  return copies ? "template" : "mlp";
}

/** Whether the request leaves the samples, the metric and the time steps to the scheme for frozen units. */
function allowsCells(
  { domain }: Problem,
  { network = {}, sampler = {}, galerkin = {}, integrator = {} }: MethodRequest,
): boolean {
  const narrowed = domain.bounds && (sampler.lower ?? sampler.upper);
  const ownSamples = sampler.type ?? sampler.kappa ?? narrowed;
  const ownSystem =
    (galerkin.metric ?? "l2") !== "l2" || galerkin.assembly === "exact" || galerkin.regularization !== undefined;
  const ownSteps = (integrator.type ?? "esdirk4") !== "esdirk4" || integrator.step || integrator.atol;
  return !(network.nonnegative || ownSamples || ownSystem || ownSteps);
}

const mostFrozen = ({ dimension, fields }: Problem): number =>
  Math.floor(MOST_UNKNOWNS.frozen[dimension - 1] / fields.length);

function mostUnits(problem: Problem, network: NetworkChoice): number {
  if (network.frozen === "adaptive") return mostFrozen(problem) * (separates(problem, network) ? GRID_CAPACITY : 1);
  const [one, two, three] = [1, 2, 3].map((units) => unknownsOf(problem, { ...network, units }));
  // The unknowns are linear in the units or, for several layers, quadratic.
  const unknownsAt = (n: number): number =>
    one + (n - 1) * (two - one) + ((n - 1) * (n - 2) * (three - 2 * two + one)) / 2;
  let units = 4;
  while (unknownsAt(units + 1) <= MOST_UNKNOWNS.moving) units++;
  return units;
}
