/** Fills in what a config leaves out, from the problem. */
import type { Problem } from "../../problem/problem.ts";
import type { MethodRequest } from "../../schema/method.ts";
import { INTEGRATORS } from "../integrator/create.ts";
import type {
  FitSettings,
  GalerkinSettings,
  IntegratorSettings,
  Method,
  NetworkSettings,
  SamplerSettings,
} from "../method.ts";
import { LARGEST_BLENDED_DIMENSION } from "../network/boundary.ts";
import { createNetwork } from "../network/create.ts";
import { suitableKappa } from "../sampler/kappa.ts";
import { checkIntegrator, checkKeys, checkMemory, checkNetwork, checkSampling } from "./check.ts";
import { orderOf } from "./traits.ts";

export function resolveMethod(problem: Problem, request: MethodRequest): Method {
  const network = resolveNetwork(problem, request);
  checkNetwork(problem, network);
  const parameters = createNetwork(problem, network).parameterNames.length;
  const galerkin = resolveGalerkin(problem, request, network);
  const sampler = resolveSampler(problem, request, network, galerkin, parameters);
  const method = {
    network,
    fit: resolveFit(request, sampler),
    sampler,
    galerkin,
    integrator: resolveIntegrator(problem, request),
  };
  checkKeys("fit", method.fit);
  checkSampling(problem, method);
  checkIntegrator(problem, method);
  checkMemory(problem, method);
  return method;
}

function resolveNetwork(
  { domain, dimension, form, fields }: Problem,
  { network: given = {} }: MethodRequest,
): NetworkSettings {
  const type = given.type ?? (domain.type === "periodic" ? "periodic-gaussian" : "gaussian");
  const blendable =
    dimension <= LARGEST_BLENDED_DIMENSION.neumann || fields.every(({ boundary }) => boundary?.type === "dirichlet");
  return {
    type,
    units: 16,
    ...(type === "mlp"
      ? { layers: 3 }
      : { covariance: "isotropic", nonnegative: form.type === "fokker-planck" && domain.type === "unbounded" }),
    ...(domain.type === "box" && { boundary: blendable ? "built-in" : "penalty" }),
    ...given,
  };
}

function resolveGalerkin(_: Problem, { galerkin: given }: MethodRequest, network: NetworkSettings): GalerkinSettings {
  return { metric: network.nonnegative ? "kl" : "l2", assembly: "sampled", ...given };
}

function resolveSampler(
  problem: Problem,
  { sampler: given = {} }: MethodRequest,
  network: NetworkSettings,
  { metric }: GalerkinSettings,
  parameters: number,
): SamplerSettings {
  const type =
    given.type ?? (problem.domain.type === "unbounded" && network.type === "gaussian" ? "mixture" : "uniform");
  return {
    type,
    samples: Math.max(500, 100 * Math.ceil((6 * parameters) / 100)),
    ...(type === "mixture" && { kappa: suitableKappa(problem.dimension, metric) }),
    ...given,
  };
}

function resolveFit({ fit: given = {} }: MethodRequest, sampler: SamplerSettings): FitSettings {
  const type = given.type ?? "levenberg-marquardt";
  return {
    type,
    samples: Math.min(20_000, 2 * sampler.samples),
    ...(type === "adam" ? { iterations: 10_000, learningRate: 0.02 } : { iterations: 200 }),
    replicates: 2,
    tolerance: 1e-6,
    select: "test",
    ...given,
  };
}

function resolveIntegrator(problem: Problem, { integrator: given = {} }: MethodRequest): IntegratorSettings {
  const type = given.type ?? (orderOf(problem) >= 2 ? "esdirk4" : "rk45");
  if (INTEGRATORS[type].errorOrder) return { type, rtol: 1e-5, atol: 0, ...given };
  const step = (problem.time.end - problem.time.start) / 1000;
  if (type !== "backward-euler") return { type, step, ...given };
  return {
    type,
    step,
    solver: "gauss-newton",
    ...(given.solver === "adam" && { iterations: 1000, learningRate: 0.02 }),
    ...given,
  };
}
