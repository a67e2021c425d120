/** Fills in what a config leaves out, from the problem. */
import type { Problem } from "../../problem/problem.ts";
import type { MethodRequest } from "../../schema/method.ts";
import { LIMITS } from "../../support/limits.ts";
import { INTEGRATORS } from "../integrator/create.ts";
import type {
  FitSettings,
  GalerkinSettings,
  IntegratorSettings,
  Method,
  NetworkSettings,
  SamplerSettings,
} from "../method.ts";
import { createNetwork } from "../network/create.ts";
import { showsUp } from "../sampler/coverage.ts";
import { suitableKappa } from "../sampler/kappa.ts";
import { initialMagnitude, orderOf, probesOf } from "../traits.ts";
import { checkFit, checkNetwork } from "./checks/network.ts";
import { refuse } from "./checks/refuse.ts";
import { checkMemory, checkSampling } from "./checks/sampling.ts";
import { checkAssembly, checkIntegrator } from "./checks/stepping.ts";
import { networkFor } from "./network.ts";
import { unknownsOf } from "./workload.ts";

/** With a stated tolerance, the fit and the time steps each take this share of it, and leave the rest to the network. */
const SHARE = 0.03;

/** For a network of one size. */
export function resolveMethod(problem: Problem, request: MethodRequest): Method {
  const { tolerance } = request;
  const network = { ...networkFor(problem, request), units: request.network?.units ?? 1 };
  checkNetwork(problem, network);
  const galerkin = resolveGalerkin(problem, request, network);
  const sampler = resolveSampler(problem, request, network, galerkin);
  const fit = resolveFit(request, sampler);
  const method = {
    ...(tolerance !== undefined && { tolerance }),
    network,
    fit,
    sampler,
    galerkin,
    integrator: resolveIntegrator(problem, request, network, galerkin),
  };
  checkFit(method);
  checkSampling(problem, method);
  checkIntegrator(problem, method);
  checkAssembly(problem, method);
  checkMemory(problem, method);
  refuse(
    (galerkin.solver === "dense" || galerkin.assembly === "exact") &&
      unknownsOf(problem, network) > LIMITS.denseUnknowns,
    galerkin.solver ? "galerkin.solver" : "galerkin.assembly",
    `M is formed for at most ${LIMITS.denseUnknowns} parameters`,
    "leave this key out, or use a smaller network",
  );
  return method;
}

const isPacket = (problem: Problem, settings: NetworkSettings): boolean =>
  createNetwork(problem, settings).mixture !== undefined;

function resolveGalerkin(
  { form }: Problem,
  { galerkin: given }: MethodRequest,
  network: NetworkSettings,
): GalerkinSettings {
  const density = form.type === "fokker-planck" && network.nonnegative && given?.assembly !== "exact";
  return { metric: density ? "kl" : "l2", assembly: "sampled", ...given };
}

/** Lattices in few dimensions need fewer samples for each parameter than random points do. */
const SAMPLES_PER_PARAMETER = { lattice: 5, random: 10 };
const FEWEST_SAMPLES = 500;
/** Beyond that, parameters are redundant: the damped tangent space has only thousands of dimensions. */
const MOST_SAMPLES = 100_000;

function resolveSampler(
  problem: Problem,
  { sampler: given = {} }: MethodRequest,
  network: NetworkSettings,
  { metric, subset }: GalerkinSettings,
): SamplerSettings {
  const { domain, dimension } = problem;
  const hidden = (): boolean =>
    domain.bounds !== undefined && dimension > 2 && !showsUp(initialMagnitude(problem, probesOf(domain.bounds)));
  const type = given.type ?? (isPacket(problem, network) ? "mixture" : hidden() ? "solution" : "uniform");
  const share = SAMPLES_PER_PARAMETER[dimension <= 2 && domain.bounds ? "lattice" : "random"];
  const wanted = Math.min(MOST_SAMPLES, share * Math.min(unknownsOf(problem, network), subset ?? Infinity));
  return {
    type,
    samples: Math.max(FEWEST_SAMPLES * Math.min(dimension, 2), 100 * Math.ceil(wanted / 100)),
    ...(type === "mixture" && { kappa: suitableKappa(dimension, metric) }),
    ...given,
  };
}

const MOST_FIT_SAMPLES = 20_000;

function resolveFit({ fit: given = {}, tolerance }: MethodRequest, sampler: SamplerSettings): FitSettings {
  const type = given.type ?? "levenberg-marquardt";
  return {
    type,
    samples: Math.min(MOST_FIT_SAMPLES, 2 * sampler.samples),
    ...(type === "adam" ? { iterations: 10_000, learningRate: 0.02 } : { iterations: 100 }),
    replicates: 2,
    tolerance: tolerance ? SHARE * tolerance : 1e-6,
    select: given.accept === undefined ? "test" : "trial",
    ...given,
  };
}

/** Few Gaussians cannot form the short waves that make diffusion stiff. */
const MOST_NONSTIFF_UNITS = 4;
const DEFAULT_STEPS = 1000;

function resolveIntegrator(
  problem: Problem,
  { integrator: given = {}, tolerance }: MethodRequest,
  network: NetworkSettings,
  { assembly }: GalerkinSettings,
): IntegratorSettings {
  const packet = isPacket(problem, network);
  const explicit = assembly === "exact" || (packet && network.units <= MOST_NONSTIFF_UNITS && orderOf(problem) <= 2);
  const fixed = given.step === undefined ? undefined : explicit ? "rk4" : "backward-euler";
  const type = given.type ?? fixed ?? (explicit ? "rk45" : "esdirk4");
  if (INTEGRATORS[type].errorOrder) return { type, rtol: tolerance ? SHARE * tolerance : 1e-6, atol: 0, ...given };
  const step = (problem.time.end - problem.time.start) / DEFAULT_STEPS;
  if (type !== "backward-euler") return { type, step, ...given };
  const stepping = packet ? "parameters" : "solution";
  const adam = given.solver === "adam" && { iterations: 1000, learningRate: 0.02 };
  return { type, step, solver: "gauss-newton", stepping, ...adam, ...given };
}
