/** The settings of a run with a focus. */
import type { Problem } from "../../problem/problem.ts";
import type { MethodRequest } from "../../schema/method.ts";
import { checkNetwork } from "../defaults/checks/network.ts";
import { refuse } from "../defaults/checks/refuse.ts";
import { checkMemory } from "../defaults/checks/sampling.ts";
import { checkIntegrator } from "../defaults/checks/stepping.ts";
import { unknownsOf } from "../defaults/workload.ts";
import { INTEGRATORS } from "../integrator/create.ts";
import type { IntegratorSettings, Method, Resolved } from "../method.ts";
import { orderOf } from "../traits.ts";
import { checkFormulaKeys } from "./formula.ts";

export type FocusMethod = Method & { readonly tolerance: number };

const SAMPLES = { perParameter: 8, fewest: 1500 };
/** The samples of a step stand still, while the paths go on. */
const FEWEST_STEPS = 12;

export function resolveFocus(problem: Problem, request: MethodRequest): Resolved {
  const { tolerance = 1e-3, network, sampler, galerkin, integrator } = request;
  checkProblem(problem);
  const type = network?.type ?? (problem.ansatz ? "formula" : "derived");
  refuse(
    type !== "derived" && type !== "formula",
    "network.type",
    `a network of the type ${type} cannot follow a focus`,
    "leave network.type out, or write your own with network.type: formula",
  );
  if (type === "formula") checkFormulaKeys(request);
  const unused = {
    sampler: Object.keys(sampler ?? {}).filter((key) => key !== "samples"),
    galerkin: Object.keys(galerkin ?? {}).filter((key) => key !== "regularization"),
    fit: Object.keys(request.fit ?? {}).filter((key) => key !== "iterations"),
    network: network?.frozen ? ["frozen"] : [],
  };
  for (const [section, [key]] of Object.entries(unused)) {
    refuse(key, `${section}.${key}`, `${section}.${key} does not apply where there is a focus`, "remove it");
  }
  const resolved = {
    tolerance,
    network: { ...network, type },
    ...(request.fit && { fit: request.fit }),
    ...(sampler && { sampler }),
    ...(galerkin && { galerkin }),
    integrator: resolveIntegrator(problem, tolerance, integrator),
  };
  const method = methodAt(problem, resolved, network?.units ?? 0);
  checkNetwork(problem, method.network);
  checkIntegrator(problem, method);
  checkMemory(problem, method);
  return resolved;
}

function checkProblem(problem: Problem): void {
  const { fields, time } = problem;
  const path = "pde.domain.focus";
  const hint = "state a box or a periodic domain in its place";
  const why = "samples follow a focus along the paths of a diffusion, so";
  refuse(fields.length > 1, path, `${why} the equation must have one real field`, hint);
  refuse(orderOf(problem) > 2, path, `${why} the equation must be of second order at most`, hint);
  refuse(
    problem.integrals.length > 0,
    path,
    "an integral over all of space needs the solution far from the focus",
    hint,
  );
  refuse(time.return, "time.return", "a return trip does not end where the focus is", "remove it");
}

function resolveIntegrator(
  { time }: Problem,
  tolerance: number,
  given: MethodRequest["integrator"] = {},
): IntegratorSettings {
  const type = given.type ?? (given.step === undefined ? "esdirk4" : "backward-euler");
  const span = time.end - time.start;
  if (INTEGRATORS[type].errorOrder)
    return { type, rtol: tolerance / 10, atol: 0, maxStep: span / FEWEST_STEPS, ...given };
  const implicit = type === "backward-euler" && ({ solver: "gauss-newton", stepping: "solution" } as const);
  return { type, step: span / 100, ...implicit, ...given };
}

/** In full, for a network with so many ridge units. */
export function methodAt(problem: Problem, resolved: Resolved, units: number): FocusMethod {
  const network = { ...resolved.network, units };
  const wanted = Math.max(SAMPLES.fewest, SAMPLES.perParameter * unknownsOf(problem, network));
  const samples = resolved.sampler?.samples ?? wanted;
  return {
    tolerance: resolved.tolerance as number,
    network,
    fit: {
      type: "levenberg-marquardt",
      samples,
      iterations: 50,
      replicates: 1,
      tolerance: 0,
      select: "test",
      ...resolved.fit,
    },
    // The solution that these samples follow is the adjoint equation's.
    sampler: { type: "solution", samples },
    galerkin: { metric: "sampled", assembly: "sampled", ...resolved.galerkin },
    integrator: resolved.integrator as IntegratorSettings,
  };
}
