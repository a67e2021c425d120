/** Problems that no method could solve as they are stated. Each test refuses only what is certain. */
import { abs } from "../../graph/build.ts";
import { gradients, spatialDerivative } from "../../graph/derivative.ts";
import type { Node } from "../../graph/node.ts";
import { nodesOfKind, substitute } from "../../graph/walk.ts";
import { symmetricEigenpairs } from "../../maths/dense.ts";
import { rangeOf } from "../../maths/sample-statistics.ts";
import { probesOf, valuesAt } from "../../problem/probes.ts";
import type { Field, Problem } from "../../problem/problem.ts";
import type { MethodRequest } from "../../schema/method.ts";
import { refuse } from "../defaults/checks/refuse.ts";
import { sourceOf } from "../network/derived/equation.ts";
import { linearise } from "./linearised.ts";

export function checkPosedness(problem: Problem, request: MethodRequest): void {
  const { domain, time, fields } = problem;
  // A small network cannot form the short waves that would blow up, so whoever sets its size may know better.
  if (domain.focus || time.backward || request.network?.units === undefined) {
    const unstable = fields.find((own) => amplifiesShortWaves(problem, own));
    const [direction, remedy] = time.backward
      ? [
          "backward",
          "An equation u_t + L u = 0 with a terminal value is rhs: -(L u). To run forward, let time.end lie after time.start.",
        ]
      : [
          "forward",
          "If its value is given at the last time, write that as terminal, with time.start the last time and time.end the first. Otherwise check the sign of the highest derivative.",
        ];
    refuse(
      unstable,
      fields.length > 1
        ? `pde.fields.${unstable?.complex?.name ?? unstable?.name}.rhs`
        : problem.form.type === "rhs"
          ? "pde.rhs"
          : "pde.diffusion",
      `this equation is ill-posed ${direction} in time: it runs diffusion the wrong way, so the shorter a wave is, the faster it grows`,
      remedy,
    );
  }
  if (domain.bounds || domain.focus || request.sampler?.lower || request.sampler?.upper) return;
  refuse(
    !decays(problem),
    "pde.domain",
    "the solution does not decay, so it cannot be followed over all of space",
    "Say where it is wanted, as in domain: { type: unbounded, focus: { mean: 0, variance: 1 } }, or give a window with sampler.lower and sampler.upper.",
  );
}

/** The values of graphs at the probes, with the initial condition for the solution. Unknown integrals give NaN. */
function atStart(problem: Problem, roots: readonly Node[]): Float64Array[][] {
  const initials = new Map(problem.fields.map(({ name, initial }) => [name, initial]));
  const frozen = substitute(roots, (leaf) =>
    leaf.op === "field" ? leaf.along.reduce(spatialDerivative, initials.get(leaf.name) as Node) : undefined,
  );
  return probesOf(problem).map((probes) => valuesAt(frozen, probes, Number.NaN));
}

/** Wrong somewhere, and right nowhere. */
function isNegative(values: Iterable<number>): boolean {
  const [least, most] = rangeOf(Float64Array.from(values));
  return least < 0 && most <= 0;
}

/**
 * A wave exp(i k x) grows at the rate c·(i k)^n under the highest derivative of even order n along its axis, which
 * has to damp it. So u_xx may have either sign beside −u_xxxx. Fields that are coupled at that order are let pass.
 */
function amplifiesShortWaves(problem: Problem, own: Field): boolean {
  const { name, rhs } = own;
  const isCoupled = problem.fields.some((other) =>
    nodesOfKind([other.rhs], "field").some(({ name: used, along }) => used !== other.name && along.length > 1),
  );
  const leaves = nodesOfKind([rhs], "field").filter((leaf) => leaf.name === name);
  const order = leaves.reduce((most, { along }) => Math.max(most, along.length), 0);
  if (isCoupled || order < 2) return false;
  const highest = problem.domain.periods.flatMap((_, axis) => {
    const even = leaves.filter(
      ({ along }) => along.length % 2 === 0 && along.length > 0 && along.every((i) => i === axis),
    );
    return even.sort((a, b) => b.along.length - a.along.length).slice(0, 1);
  });
  const coefficients = atStart(problem, gradients(rhs, highest));
  const isAmplified = highest.some(({ along }, k) => {
    const sign = along.length % 4 === 2 ? 1 : -1;
    return isNegative(coefficients.flatMap((values) => [...values[k]].map((value) => sign * value)));
  });
  const isMixed = order === 2 && leaves.some(({ along: [i, j] }) => j !== undefined && i !== j);
  return isAmplified || (isMixed && isIndefinite(problem, own));
}

/** Correlations that were written with six digits may miss a singular matrix by this much. */
const ROUNDING = 1e-5;

/** Whether the diffusion has a negative eigenvalue at one point of each probed time. */
function isIndefinite(problem: Problem, own: Field): boolean {
  const d = problem.dimension;
  return atStart(problem, linearise(own, d).diffusion.flat()).every((entries) => {
    const pairs = symmetricEigenpairs(
      Float64Array.from(entries, ([value]) => value),
      d,
    );
    return pairs[d - 1].value < -ROUNDING * Math.abs(pairs[0].value);
  });
}

const [FAR, FARTHER] = [1e4, 1e8];
const NEGLIGIBLE = 1e-12;

/** Whether the initial condition and the source have all but vanished far out, along the probes' rays and each axis. */
function decays(problem: Problem): boolean {
  const sources = problem.fields.map(sourceOf);
  const [, { t, points: rays }] = probesOf(problem);
  const alongAxis = (axis: number): Float64Array[] =>
    rays.map((values, i) => (i === axis ? values : values.map((x) => x / FARTHER)));
  return [rays, ...rays.slice(0, 3).map((_, axis) => alongAxis(axis))].every((directions) => {
    const [far, farther] = [FAR, FARTHER].map((radius) => {
      const points = directions.map((values) => values.map((x) => radius * x));
      const sizes = [...problem.fields.map(({ initial }) => initial), ...sources].map(abs);
      return valuesAt(sizes, { t, points }, Number.NaN).map((values) => rangeOf(values)[1]);
    });
    return farther.every((size, k) => !(size > NEGLIGIBLE && size >= far[k] / 2));
  });
}
