/** The domain and its boundary conditions, as a config states them. */
import type { Language } from "../expression/language.ts";
import type { Part } from "../expression/names.ts";
import type { BoundaryConfig, PdeConfig } from "../schema/pde.ts";
import { InputError, type KeyPath } from "../support/errors.ts";
import { allOfSpace, boxDomain } from "./domain/domain.ts";
import type { Boundary, Domain, Problem } from "./problem.ts";

const DOMAIN: KeyPath = ["pde", "domain"];

export function buildDomain({ type, lower, upper, focus }: PdeConfig["domain"], dimension: number): Problem["domain"] {
  if (focus && type !== "unbounded") {
    const hint = "Remove it: on a bounded domain the solution is computed everywhere.";
    throw new InputError("only an unbounded domain has a focus", { path: [...DOMAIN, "focus"], hint });
  }
  const least = Math.min(0, ...(focus?.variance ?? []));
  if (least < 0)
    throw new InputError(`must not be negative, but is ${least}`, { path: [...DOMAIN, "focus", "variance"] });
  if (type === "unbounded") {
    if (!lower && !upper) return { type, ...allOfSpace(dimension, focus) };
    throw new InputError("an unbounded domain has no corners", {
      path: [...DOMAIN, lower ? "lower" : "upper"],
      hint: "To say where the solution lives, give sampler.lower and sampler.upper.",
    });
  }
  if (!lower || !upper) throw new InputError(`a ${type} domain needs lower and upper`, { path: DOMAIN });
  const axis = lower.findIndex((value, k) => !(value < upper[k] && Number.isFinite(upper[k] - value)));
  if (axis < 0)
    return {
      type,
      lower,
      upper,
      ...boxDomain(
        { lower, upper },
        lower.map(() => type === "periodic"),
      ),
    };
  throw new InputError(
    `must be above lower by a finite length, but x${axis + 1} runs from ${lower[axis]} to ${upper[axis]}`,
    {
      path: [...DOMAIN, "upper"],
    },
  );
}

/** The condition for all fields that have none of their own. */
export function commonBoundary(pde: PdeConfig, language: Language, part?: Part): Boundary | undefined {
  if (pde.boundary && pde.domain.boundary) {
    const hint = "Keep either pde.boundary or pde.domain.boundary.";
    throw new InputError("the boundary condition is given twice", { path: ["pde", "boundary"], hint });
  }
  const path = pde.boundary ? ["pde", "boundary"] : [...DOMAIN, "boundary"];
  return buildBoundary(pde.boundary ?? pde.domain.boundary, path, pde.domain.type, language, part);
}

export function buildBoundary(
  written: BoundaryConfig | undefined,
  path: KeyPath,
  domain: Domain["type"],
  language: Language,
  part?: Part,
): Boundary | undefined {
  if (!written) return undefined;
  if (domain !== "box") {
    throw new InputError(`only a box has a boundary, and this domain is ${domain}`, {
      path,
      hint: "Remove the condition, or set pde.domain.type to box.",
    });
  }
  const { dirichlet, neumann } = written;
  const value = dirichlet ?? neumann;
  if (value === undefined || (dirichlet !== undefined && neumann !== undefined)) {
    const hint = "In a variant or with --set, remove the other one with null.";
    throw new InputError("needs exactly one of dirichlet and neumann", {
      path,
      hint: value === undefined ? undefined : hint,
    });
  }
  const type = dirichlet === undefined ? "neumann" : "dirichlet";
  return { type, value: language.scalar(value, [...path, type], "space-time", part) };
}

export function missingBoundary(field: string): InputError {
  return new InputError(`a box needs a boundary condition for ${field}`, {
    path: DOMAIN,
    hint: "Add boundary: { dirichlet: EXPR } or boundary: { neumann: EXPR }.",
  });
}
