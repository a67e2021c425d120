/** The domain, as a config states it. */
import type { Language } from "../../expression/language.ts";
import { TIME } from "../../graph/build.ts";
import { topologicalOrder } from "../../graph/walk.ts";
import type { DomainConfig } from "../../schema/domain.ts";
import type { PdeConfig } from "../../schema/pde.ts";
import { InputError, type KeyPath } from "../../support/errors.ts";
import { periodicAxes, sectionsFor } from "../boundary/sections.ts";
import { statementsOf } from "../fields.ts";
import type { Bounds } from "./box.ts";
import { allOfSpace, boxDomain, type Domain } from "./domain.ts";
import { levelOf } from "./level.ts";
import { shapeDomain } from "./shape.ts";

const DOMAIN: KeyPath = ["pde", "domain"];

export function buildDomain(pde: PdeConfig, language: Language): Domain {
  const { type, inside, focus } = pde.domain;
  const sections = statementsOf(pde).flatMap((statement) => sectionsFor(statement, pde));
  if (type !== "box" && (sections.length > 0 || inside !== undefined)) {
    throw new InputError(`only a box has a boundary, and this domain is ${type}`, {
      path: sections[0]?.path ?? [...DOMAIN, "inside"],
      hint: "Remove this, or set pde.domain.type to box. Its axes can be periodic one by one.",
    });
  }
  if (type === "unbounded") return unboundedDomain(pde.domain, pde.dimension);
  if (focus) {
    const hint = "Remove it: on a bounded domain the solution is computed everywhere.";
    throw new InputError("only an unbounded domain has a focus", { path: [...DOMAIN, "focus"], hint });
  }
  const bounds = boundsOf(pde.domain);
  const periodic = type === "box" ? periodicAxes(sections, pde.dimension) : bounds.lower.map(() => true);
  if (inside === undefined) return boxDomain(bounds, periodic);
  const path = [...DOMAIN, "inside"];
  const level = language.scalar(inside, path, "space-time");
  if (topologicalOrder([level]).includes(TIME)) throw new InputError("a shape cannot change with t", { path });
  return shapeDomain(bounds, periodic, levelOf(level), path);
}

function unboundedDomain({ lower, upper, focus }: DomainConfig, dimension: number): Domain {
  if (lower || upper) {
    throw new InputError("an unbounded domain has no corners", {
      path: [...DOMAIN, lower ? "lower" : "upper"],
      hint: "To say where the solution lives, give sampler.lower and sampler.upper.",
    });
  }
  const least = Math.min(0, ...(focus?.variance ?? []));
  if (least === 0) return allOfSpace(dimension, focus);
  throw new InputError(`must not be negative, but is ${least}`, { path: [...DOMAIN, "focus", "variance"] });
}

function boundsOf({ type, lower, upper }: DomainConfig): Bounds {
  if (!lower || !upper) throw new InputError(`a ${type} domain needs lower and upper`, { path: DOMAIN });
  const axis = lower.findIndex((value, k) => !(value < upper[k] && Number.isFinite(upper[k] - value)));
  if (axis < 0) return { lower, upper };
  const fault = `must be above lower by a finite length, but x${axis + 1} runs from ${lower[axis]} to ${upper[axis]}`;
  throw new InputError(fault, { path: [...DOMAIN, "upper"] });
}
