/** Which unit to add to a step's network, and which it can spare. */
import type { Random } from "../../../maths/random.ts";
import { combine, dot } from "../../../maths/vector.ts";
import { pack, quadraticSize, type Ridge, unpack } from "../../network/ridge-density.ts";
import { pursueDirections } from "../../network/ridge-directions.ts";
import { CANDIDATES } from "./equation.ts";
import { type Fit, type StepProblem, TYPICAL } from "./fit.ts";
import { unitVector } from "./guard.ts";
import { part, pointsOf, withTheta } from "./model.ts";

/** Along each direction: how sharp a candidate is, and where it bends, in standard deviations. */
const SHAPES = [
  { sharpness: 1, knots: [-2, -0.7, 0.7, 2] },
  { sharpness: 2, knots: [-2.4, -1.2, 0, 1.2, 2.4] },
  { sharpness: 4, knots: [-1, 0, 1] },
].flatMap(({ sharpness, knots }) => knots.map((knot) => ({ sharpness, knot })));
/** Directions that are sought in the residual, and on how many paths. The other candidates follow present units. */
const PURSUED = { directions: 3, paths: 8192 };

/** What a unit has to take from the cost: well more than its parameters would from noise, and something that shows. */
function priceOf({ model, inputs }: StepProblem, cost: number): number {
  return Math.max((3 * (model.d + 2) * cost) / inputs.count, inputs.count * (0.05 * model.settings.tolerance) ** 2);
}

async function candidatesFor(problem: StepProblem, theta: Float64Array, random: Random): Promise<Ridge[]> {
  const { d } = problem.model;
  const residuals = await problem.residuals(theta);
  const paths = Math.min(PURSUED.paths, problem.inputs.columns?.probe.findIndex(Boolean) ?? 0);
  const present = unpack(d, theta).units.map(({ weights }) => weights);
  const z = part(pointsOf(problem.inputs, d), 0, paths);
  const found = pursueDirections(z, residuals.subarray(0, paths), PURSUED.directions, present);
  return Array.from({ length: CANDIDATES / SHAPES.length }, (_, k) =>
    unitVector(found[k]?.vector ?? present[Math.floor(random.uniform() * present.length)] ?? random.normals(d)),
  ).flatMap((direction) =>
    SHAPES.map(({ sharpness, knot }) => ({
      coefficient: 0,
      bias: -sharpness * knot,
      weights: direction.map((entry) => sharpness * entry),
    })),
  );
}

/**
 * θ with the candidate that explains most of the residual beyond what the present units can, if that is worth its
 * price. Its coefficient is zero, so u is unchanged.
 */
export async function withNewUnit(problem: StepProblem, fit: Fit, random: Random): Promise<Float64Array | undefined> {
  const { model, inputs, variance } = problem;
  const { theta, damping } = fit;
  const { widerSystem, system } = model.equation(theta);
  const density = unpack(model.d, theta);
  const units = await candidatesFor(problem, theta, random);
  const candidates = pack({ ...density, units }).subarray(quadraticSize(model.d));
  const wider = await widerSystem(withTheta({ ...inputs, vectors: { ...inputs.vectors, candidates } }, theta));
  const own = problem.withPrior(await system(withTheta(inputs, theta)), theta);
  const size = own.vector.length;
  const step = await problem.solver(theta)(own, { damping });
  if (!step) return undefined;

  let best: { unit?: Ridge; gain: number } = { gain: priceOf(problem, own.targetSquare) };
  for (const [k, unit] of units.entries()) {
    const overlaps = (await wider.multiply(wider.vector.map((_, i) => Number(i === size + k)))).slice(0, size);
    // The Schur complement: what is left of the candidate outside the present tangent space.
    const left = Math.max(0, wider.diagonal[size + k] - dot(overlaps, await step.solveAgain(overlaps)));
    const gain =
      (wider.vector[size + k] - dot(overlaps, step.delta)) ** 2 / (left + variance / TYPICAL.coefficient ** 2);
    if (gain > best.gain) best = { unit, gain };
  }
  return best.unit && pack({ ...density, units: [...density.units, best.unit] });
}

/** θ without the unit that the others replace best (Hassibi and Stork 1993), if that costs under half its price. */
export async function withoutIdleUnit(
  problem: StepProblem,
  theta: Float64Array,
): Promise<{ theta: Float64Array; index: number } | undefined> {
  const { d } = problem.model;
  const step = await problem.linearStep(theta);
  if (!step) return undefined;
  let best: { index?: number; shift?: Float64Array; loss: number } = {
    loss: priceOf(problem, step.residualSquare) / 2,
  };
  for (let i = quadraticSize(d); i < step.delta.length; i++) {
    const column = await step.solveAgain(step.delta.map((_, j) => Number(j === i)));
    const loss = theta[i] ** 2 / column[i];
    if (loss < best.loss)
      best = { index: i - quadraticSize(d), shift: column.map((x) => x * (theta[i] / column[i])), loss };
  }
  if (best.index === undefined || !best.shift) return undefined;
  const density = unpack(d, combine(theta, [-1], [best.shift]));
  const pruned = await problem.project(pack({ ...density, units: density.units.toSpliced(best.index, 1) }));
  // The probes that the loss foresaw are only those that are active now.
  const rise = pruned.cost - (await problem.cost(theta));
  return rise < priceOf(problem, step.residualSquare) ? { theta: pruned.theta, index: best.index } : undefined;
}
