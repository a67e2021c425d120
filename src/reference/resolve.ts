/** Chooses the reference, and refuses one that does not fit the problem. */
import type { Node } from "../graph/node.ts";
import type { Problem } from "../problem/problem.ts";
import type { ReferenceRequest } from "../schema/reference.ts";
import { InputError } from "../support/errors.ts";
import { LIMITS } from "../support/limits.ts";
import { dependenceOf } from "./dependence.ts";
import { obstacleToFeynmanKac } from "./feynman-kac/obstacle.ts";

export type ReferenceType = NonNullable<ReferenceRequest["type"]>;

/** A request with its defaults filled in. As a request, it resolves to itself. */
export type ReferenceSettings = ReferenceRequest & { type: ReferenceType };

export const DEFAULT_PATHS = 100_000;
const DEFAULT_KDE_SAMPLES = 5000;

/** The costly references are chosen by name only. */
const BY_DEFAULT = ["exact", "characteristics", "moments"] as const;

/** The references that each optional key applies to. */
const APPLIES_TO: Record<Exclude<keyof ReferenceRequest, "type">, readonly ReferenceType[]> = {
  points: ["grid"],
  paths: ["monte-carlo", "feynman-kac"],
  step: ["monte-carlo", "feynman-kac"],
  scheme: ["monte-carlo"],
  kdeSamples: ["moments", "monte-carlo"],
};

type Obstacle = (problem: Problem, exact?: readonly Node[]) => string | undefined;

const OBSTACLES: Record<ReferenceType, Obstacle> = {
  none: () => undefined,
  exact: (_, exact) => (exact ? undefined : "needs pde.exact, for every field"),
  characteristics({ form, domain }) {
    if (form.type !== "transport") return "needs an equation stated by pde.velocity";
    return domain.faces.length > 0 ? "needs a periodic or unbounded domain" : undefined;
  },
  moments(problem) {
    if (problem.form.type === "fokker-planck" && dependenceOf(problem.form.drift).degree > 1) {
      return "needs a drift that is linear in x";
    }
    return obstacleToPaths(problem) ?? (problem.domain.bounds ? "needs an unbounded domain" : undefined);
  },
  "monte-carlo": obstacleToPaths,
  "feynman-kac": obstacleToFeynmanKac,
  grid({ dimension, domain }) {
    if (dimension !== 1) return "works in one dimension only";
    return domain.inside ? "cannot follow a shape: state the interval by lower and upper" : undefined;
  },
};

/** Why a reference cannot be had, if it cannot. */
export function obstacleTo(type: ReferenceType, problem: Problem, exact?: readonly Node[]): string | undefined {
  const solves = type !== "exact" && type !== "none";
  if (solves && problem.integrals.length > 0) return "cannot solve an equation that holds integral(e)";
  return OBSTACLES[type](problem, exact);
}

function obstacleToPaths({ form, domain, fields }: Problem): string | undefined {
  if (form.type !== "fokker-planck") return "needs an equation stated by pde.drift and pde.diffusion";
  if (domain.focus) return "needs a density, and a solution that is wanted at a focus is none";
  if (dependenceOf(form.diffusionMatrix.flat()).degree > 0) return "needs a diffusion that does not depend on x";
  if (fields[0].initialMixture?.some(({ mass }) => mass < 0)) return "needs initial weights that are not negative";
  return domain.faces.length > 0 ? "needs a domain without a boundary" : undefined;
}

export function resolveReference(
  problem: Problem,
  exact: readonly Node[] | undefined,
  request: ReferenceRequest = {},
): ReferenceSettings {
  const fits = (type: ReferenceType): boolean => !obstacleTo(type, problem, exact);
  const type = request.type ?? BY_DEFAULT.find(fits) ?? "none";
  const obstacle = obstacleTo(type, problem, exact);
  if (obstacle) {
    const hint = `This problem allows: ${(Object.keys(OBSTACLES) as ReferenceType[]).filter(fits).join(", ")}.`;
    throw new InputError(`the reference ${type} ${obstacle}`, { path: ["reference", "type"], hint });
  }
  refuseUnusedKeys(type, request);
  // The Feynman-Kac reference keeps a list of its steps.
  const mostSteps = type === "feynman-kac" ? "1e6" : "1e9";
  if (request.step !== undefined && (problem.time.end - problem.time.start) / request.step > Number(mostSteps)) {
    throw new InputError(`reference.step would take more than ${mostSteps} steps`, { path: ["reference", "step"] });
  }
  if (type === "feynman-kac") return { paths: DEFAULT_PATHS, ...request, type };
  if (type === "moments") return { type, kdeSamples: request.kdeSamples ?? DEFAULT_KDE_SAMPLES };
  return type === "monte-carlo" ? resolveMonteCarlo(problem, request) : { ...request, type };
}

function refuseUnusedKeys(type: ReferenceType, request: ReferenceRequest): void {
  for (const [key, types] of Object.entries(APPLIES_TO)) {
    if (!(key in request) || types.includes(type)) continue;
    const hint = `Remove it, or set reference.type to ${types.join(" or ")}.`;
    throw new InputError(`reference.${key} does not apply to the reference ${type}`, {
      path: ["reference", key],
      hint,
    });
  }
}

function resolveMonteCarlo({ dimension }: Problem, request: ReferenceRequest): ReferenceSettings {
  const { paths = DEFAULT_PATHS, scheme = "heun" } = request;
  const { kdeSamples = Math.min(paths, DEFAULT_KDE_SAMPLES) } = request;
  if (kdeSamples > paths) {
    throw new InputError(`reference.kdeSamples cannot exceed the ${paths} paths`, {
      path: ["reference", "kdeSamples"],
    });
  }
  // Drawing the start holds three copies of the paths at once.
  const mostPaths = Math.floor(LIMITS.memoryBytes / (3 * Float64Array.BYTES_PER_ELEMENT * dimension));
  if (paths > mostPaths) {
    const hint = `At most ${mostPaths} fit in ${dimension} dimensions.`;
    throw new InputError(`${paths} paths exceed the memory limit`, { path: ["reference", "paths"], hint });
  }
  return { ...request, type: "monte-carlo", paths, scheme, kdeSamples };
}
