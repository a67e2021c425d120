/** Which unit to add to a step's network, and which it can spare. */
import type { Random } from "../../../maths/random.ts";
import { combine, dot } from "../../../maths/vector.ts";
import { idleRidge, pack, quadraticSize, type Ridge, unpack } from "../../network/ridge-density.ts";
import { pursueDirections, unitVector } from "../../network/ridge-directions.ts";
import { resample } from "../../sampler/metropolis.ts";
import { CANDIDATES } from "./equation.ts";
import { type Fit, type StepProblem, TYPICAL } from "./fit.ts";
import { part, pointsOf } from "./model.ts";

/** Along each direction there are two candidates of each sharpness |w|. They bend at paths with a large residual. */
const SHARPNESS = [1, 2, 4, 8, 16, 32];
/** Directions that are sought in the residual, and on how many paths. The other candidates follow present units. */
const PURSUED = { directions: 3, paths: 8192 };

/** A unit is worth having if it takes the square of this share of the tolerance from the squared error. */
export const WORTH = 0.06;

/** What a unit has to take from the cost: that, and well more than its parameters would from noise. */
export function priceOf({ model, inputs }: StepProblem, cost: number): number {
  return Math.max((3 * (model.d + 2) * cost) / inputs.count, inputs.count * (WORTH * model.settings.tolerance) ** 2);
}

async function candidatesFor(problem: StepProblem, theta: Float64Array, random: Random): Promise<Ridge[]> {
  const { d } = problem.model;
  const residuals = await problem.residuals(theta);
  const paths = Math.min(PURSUED.paths, problem.inputs.count);
  const present = unpack(d, theta).units.map(({ weights }) => weights);
  const z = part(pointsOf(problem.inputs, d), 0, paths);
  const found = pursueDirections(z, residuals.subarray(0, paths), PURSUED.directions, present);
  const directions = Array.from({ length: CANDIDATES / (2 * SHARPNESS.length) }, (_, k) =>
    unitVector(found[k]?.vector ?? present[Math.floor(random.uniform() * present.length)] ?? random.normals(d)),
  );
  const knots = resample(z, residuals.subarray(0, paths).map(Math.abs), CANDIDATES, random);
  return Array.from({ length: CANDIDATES }, (_, k) => {
    const sharpness = SHARPNESS[Math.floor(k / directions.length) % SHARPNESS.length];
    const weights = directions[k % directions.length].map((entry) => sharpness * entry);
    return idleRidge(
      -dot(
        weights,
        Float64Array.from(knots, (x) => x[k]),
      ),
      weights,
    );
  });
}

/**
 * θ with the candidate that explains most of the residual beyond what the present units can, if that is worth its
 * price. Its coefficient is zero, so u is unchanged.
 */
export async function withNewUnit(problem: StepProblem, fit: Fit, random: Random): Promise<Float64Array | undefined> {
  const { model, variance } = problem;
  const { theta, damping } = fit;
  const { widerSystem } = model.equation(theta);
  const density = unpack(model.d, theta);
  const units = await candidatesFor(problem, theta, random);
  const candidates = pack({ ...density, units }).subarray(quadraticSize(model.d));
  const given = problem.forAllParameters(theta);
  const { system, border } = await widerSystem({ ...given, vectors: { ...given.vectors, candidates } });
  const own = problem.withPrior(system, theta);
  const step = await problem.solver(theta)(own, { damping });
  if (!step) return undefined;

  let best: { unit?: Ridge; gain: number } = { gain: priceOf(problem, own.targetSquare) };
  for (const [k, unit] of units.entries()) {
    const { overlaps, diagonal, load } = border[k];
    // The Schur complement: what is left of the candidate outside the present tangent space.
    const left = Math.max(0, diagonal - dot(overlaps, await step.solveAgain(overlaps)));
    const gain = (load - dot(overlaps, step.delta)) ** 2 / (left + variance / TYPICAL.coefficient ** 2);
    if (gain > best.gain) best = { unit, gain };
  }
  return best.unit && pack({ ...density, units: [...density.units, best.unit] });
}

/** θ without the unit that the others' coefficients replace best (Hassibi and Stork 1993), and what that costs. */
export async function withoutLeastUnit(
  problem: StepProblem,
  theta: Float64Array,
): Promise<{ theta: Float64Array; index: number; loss: number } | undefined> {
  const { d } = problem.model;
  const step = await problem.linearStep(theta);
  let best: { index: number; shift: Float64Array; loss: number } | undefined;
  for (let i = quadraticSize(d); step && i < step.delta.length; i++) {
    const column = await step.solveAgain(step.delta.map((_, j) => Number(j === i)));
    const loss = theta[i] ** 2 / column[i];
    if (best && !(loss < best.loss)) continue;
    best = { index: i - quadraticSize(d), shift: column.map((entry) => (entry * theta[i]) / column[i]), loss };
  }
  if (!best) return undefined;
  const density = unpack(d, combine(theta, [-1], [best.shift]));
  return { ...best, theta: pack({ ...density, units: density.units.toSpliced(best.index, 1) }) };
}
