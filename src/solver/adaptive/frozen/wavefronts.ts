/**
 * A string that is plucked, struck or jerked has a kink that travels and never smooths out, and its velocity has a
 * jump there. Smoothed over a width δ, the kink errs by δ^(3/2) and the jump by δ^(1/2). So when the displacement
 * meets a tolerance, the velocity meets its cube root; holding it to the tolerance itself takes millions of steps.
 */
import { add, mul, TIME } from "../../../graph/build.ts";
import { derivative, spatialDerivative } from "../../../graph/derivative.ts";
import type { Points } from "../../../graph/interpret.ts";
import type { Node } from "../../../graph/node.ts";
import { randomStream } from "../../../maths/random.ts";
import { largestMagnitude } from "../../../maths/vector.ts";
import type { Condition } from "../../../problem/boundary/condition.ts";
import { unknownsIn, valuesAtStart } from "../../../problem/boundary/orders.ts";
import { probesOn } from "../../../problem/domain/face-points.ts";
import type { Problem } from "../../../problem/problem.ts";
import { JumpFinder } from "../../../problem/roughness/jumps.ts";
import { leavesOf, switchesIn } from "../../../problem/roughness/switches.ts";
import { boxOf, EVERYWHERE, variablesOf } from "../../../problem/stated.ts";
import { type Wave, wavesOf } from "./waves.ts";

const PROBES = 256;

function isViscous({ fields }: Problem, { velocity }: Wave): boolean {
  const { name, rhs } = fields[velocity];
  return unknownsIn([rhs]).some((leaf) => leaf.name === name && leaf.along.length > 1);
}

/** The waves whose velocity jumps, with nothing to spread the jump. */
function wavefrontsOf(problem: Problem, tolerance: number): Wave[] {
  const found = wavesOf(problem).filter(
    (wave) =>
      wave.strain.length === 1 &&
      !isViscous(problem, wave) &&
      (hasRoughData(problem, wave) || isJerked(problem, wave, tolerance)),
  );
  return found.filter(({ velocity }, k) => found.findIndex((other) => other.velocity === velocity) === k);
}

/** Beams, and the strings that neither damp short waves nor have a jump in their strain or displacement. */
export function smoothWavesOf(problem: Problem, tolerance: number): Wave[] {
  const fronts = wavefrontsOf(problem, tolerance).map(({ velocity }) => velocity);
  const isTorn = ({ displacement, strain }: Wave): boolean =>
    jumpsAlong(problem, problem.fields[displacement].initial, 1 + strain[0]);
  return wavesOf(problem).filter(
    (wave) => wave.strain.length > 1 || !(fronts.includes(wave.velocity) || isViscous(problem, wave) || isTorn(wave)),
  );
}

/** For each field, the factor on its tolerance. */
export function slackOf(problem: Problem, tolerance: number): number[] {
  const loosened = wavefrontsOf(problem, tolerance).map(({ velocity }) => velocity);
  return problem.fields.map((_, k) => (loosened.includes(k) ? Math.cbrt(tolerance) / tolerance : 1));
}

export const wavefrontNotes = (problem: Problem, tolerance: number): string[] =>
  wavefrontsOf(problem, tolerance).map(({ displacement, velocity }) => {
    const [w, v] = [displacement, velocity].map((k) => problem.fields[k].name);
    return (
      `${w} has a kink that travels, where ${v} jumps. The tolerance and the error estimate are for ${w}: ` +
      `the jump is smoothed, which leaves ${v} a relative error of about ${Math.cbrt(tolerance).toPrecision(1)}.`
    );
  });

/** Whether the start has a kink or a jump in its velocity, or the boundary's velocity jumps at some time. */
function hasRoughData(problem: Problem, wave: Wave): boolean {
  const [w, v] = [wave.displacement, wave.velocity].map((k) => problem.fields[k].initial);
  const [axis] = wave.strain;
  return (
    [spatialDerivative(w, axis), v].some((root) => jumpsAlong(problem, root, 1 + axis)) ||
    conditionsOf(problem, wave).some((own) => jumpsAlong(problem, asVelocity(problem, own, wave), 0))
  );
}

/** Whether the boundary contradicts the start by more than the tolerance's share of the start's own velocities. */
function isJerked(problem: Problem, wave: Wave, tolerance: number): boolean {
  const { domain, fields } = problem;
  const largest = (roots: Node[], points: Points): number =>
    Math.max(
      ...valuesAtStart(problem, roots, points).map((values) => largestMagnitude(values.filter(Number.isFinite))),
    );
  const strain = mul(wave.speed, spatialDerivative(fields[wave.displacement].initial, wave.strain[0]));
  return conditionsOf(problem, wave).some((condition) => {
    const onFace = probesOn(domain, condition.face);
    const within = largest([strain, fields[wave.velocity].initial], domain.sample(PROBES, randomStream(0, "probes")));
    const mismatch = asVelocity(problem, condition, wave);
    return largest([mismatch], onFace) > tolerance * Math.max(within, largestOverTime(problem, mismatch, onFace));
  });
}

/** A start at rest has no size of its own, but the boundary's data will have one. */
function largestOverTime(problem: Problem, root: Node, points: Points): number {
  const { start, end } = problem.time;
  const random = randomStream(0, "probes");
  const sizes = Array.from({ length: 16 }, () => {
    const later = { ...problem, time: { ...problem.time, start: start + random.uniform() * (end - start) } };
    return largestMagnitude(valuesAtStart(later, [root], points)[0].filter(Number.isFinite));
  });
  return Math.max(...sizes);
}

const conditionsOf = ({ conditions }: Problem, { displacement, velocity }: Wave): Condition[] =>
  conditions.filter((own) => own.field === displacement || (own.field === velocity && own.type === "dirichlet"));

/** What a condition lacks, in the units of the velocity. */
function asVelocity({ fields }: Problem, { field, type, residual }: Condition, wave: Wave): Node {
  if (field === wave.velocity) return residual;
  return type === "dirichlet" ? add(derivative(residual, TIME), fields[field].rhs) : mul(wave.speed, residual);
}

/** `along` counts the time first. */
function jumpsAlong({ dimension, domain, time }: Problem, root: Node, along: number): boolean {
  const known = variablesOf(dimension);
  const unknowns = leavesOf(root).filter((leaf) => !known.includes(leaf));
  const box = [...boxOf([time.start, time.end], dimension, domain.bounds), ...unknowns.map(() => EVERYWHERE)];
  const finder = new JumpFinder(root, { variables: [...known, ...unknowns], box, along });
  return switchesIn([root]).some(
    (source) => leavesOf(source.level).includes(known[along]) && finder.jumpsAt(source).length > 0,
  );
}
