/** The integrals that a config names: those to conserve, and those to write down. */
import type { Integral } from "../expression/integrals.ts";
import type { Expression, Language } from "../expression/language.ts";
import { isValidName, NAME_RULE } from "../expression/names.ts";
import { field } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { nodesOfKind } from "../graph/walk.ts";
import { largestMagnitude } from "../maths/vector.ts";
import { InputError, type KeyPath } from "../support/errors.ts";
import { isDivergenceFree } from "./diffusion.ts";
import type { Domain } from "./domain/domain.ts";
import { SOLE_FIELD } from "./fields.ts";
import type { Form } from "./forms.ts";
import { inClock } from "./legs.ts";
import { probesOf, type Region, valuesAt } from "./probes.ts";
import type { Problem } from "./problem.ts";

type Written = Readonly<Record<string, Expression>>;

export const MASS: Integral = { name: "mass", integrand: field(SOLE_FIELD) };

function buildIntegrals(written: Written, section: KeyPath, domain: Domain, language: Language): Integral[] {
  if (domain.focus && Object.keys(written).length > 0) {
    throw new InputError("a solution that is wanted at a focus has no integrals over all of space", { path: section });
  }
  return Object.entries(written).map(([name, text]) => {
    const path = [...section, name];
    if (!isValidName(name) || name === "t") {
      throw new InputError(`"${name}" cannot name an integral`, {
        path,
        hint: `${NAME_RULE} The name t is the time's.`,
      });
    }
    return { name, integrand: language.scalar(text, path, "fields") };
  });
}

export function buildConserved(written: Written, domain: Domain, language: Language): Integral[] {
  const section = ["pde", "conserve"];
  const conserved = buildIntegrals(written, section, domain, language);
  const idle = conserved.find(({ integrand }) => nodesOfKind([integrand], "field").length === 0);
  if (idle) throw new InputError("this does not depend on the solution", { path: [...section, idle.name] });
  return conserved;
}

/** In the run's clock. They share a table with the conserved ones. */
export function buildReported(written: Written, problem: Problem, language: Language): Integral[] {
  const section = ["output", "integrals"];
  return buildIntegrals(written, section, problem.domain, language).map(({ name, integrand: stated }) => {
    const integrand = inClock(problem.time, stated);
    if (!problem.conserved.some((other) => other.name === name && other.integrand !== integrand))
      return { name, integrand };
    throw new InputError(`another integral is conserved under the name ${name}`, {
      path: [...section, name],
      hint: "Choose another name.",
    });
  });
}

/** Whether the equation only moves mass about, so that mass can leave through a wall and in no other way. */
export function isConservative(form: Form, region: Region): boolean {
  if (form.type !== "fokker-planck" || region.domain.focus || !isDivergenceFree(form.diffusionMatrix)) return false;
  return form.drift.every((drift, axis) => wrapsRound([drift, ...form.diffusionMatrix[axis]], axis, region));
}

/** On a periodic axis, what leaves at one end must be what enters at the other. */
function wrapsRound(coefficients: readonly Node[], axis: number, region: Region): boolean {
  const { bounds, periods } = region.domain;
  if (!bounds || periods[axis] === undefined) return true;
  return probesOf(region).every(({ t, points }) => {
    const moved = (to: number): Float64Array[] =>
      points.with(
        axis,
        points[axis].map(() => to),
      );
    const at = [points, moved(bounds.lower[axis]), moved(bounds.upper[axis])];
    const [within, lower, upper] = at.map((where) => valuesAt(coefficients, { t, points: where }, 1));
    const slack = (k: number): number => 1e-9 * largestMagnitude(within[k]);
    return lower.every((values, k) => values.every((value, s) => Math.abs(value - upper[k][s]) <= slack(k)));
  });
}
