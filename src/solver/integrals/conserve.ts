/**
 * Keeps integrals at their first values. What holds in continuous time does not survive time stepping, so U is
 * projected back, by the least change of its coefficients (Schwerdtner, Schulze, Berman and Peherstorfer 2024).
 */
import { field } from "../../graph/build.ts";
import { solveSymmetric } from "../../maths/dense.ts";
import { combine, dot } from "../../maths/vector.ts";
import { MASS } from "../../problem/integrals.ts";
import { Kernels } from "../context.ts";
import { factoredDamping, PROBING_DAMPING } from "../damping.ts";
import type { Model } from "../model.ts";
import { createNetwork } from "../network/create.ts";
import { coefficientBlocks, countEntries } from "../network/layout.ts";
import { THETA } from "../network/network.ts";
import { type Placed, Quadrature, type Rule } from "./quadrature.ts";

export interface Conserved {
  readonly theta: Float64Array;
  readonly goals: readonly number[];
  readonly integrals: Record<string, number>;
}

/** Without `goals`, the integrals' present values become them. */
export type Conservation = (placed: Placed, goals?: readonly number[]) => Promise<Conserved>;

/** Cells this much finer than a step's integrate to about twelve digits. */
const REFINEMENT = 2.2;
/** Each iteration multiplies the defect by its relative size. */
const ITERATIONS = 6;

export function createConservation(given: Model): Conservation | undefined {
  const { conserved, fields } = given.problem;
  if (conserved.length === 0) return undefined;
  // Its systems are not the run's evaluations.
  const model = { ...given, kernels: given.kernels.adopt(new Kernels(given)) };
  const named = (values: readonly number[]): Record<string, number> =>
    Object.fromEntries(conserved.map(({ name }, k) => [name, values[k]]));
  if (model.network.mixture && conserved.length === 1 && conserved[0].integrand === MASS.integrand) {
    return async (placed, goals) => {
      const { theta, mass } = withMass(model, placed, goals?.[0]);
      return { theta, goals: goals ?? [mass], integrals: named([mass]) };
    };
  }

  const quadrature = new Quadrature(model);
  const integrate = quadrature.integrator(conserved.map(({ integrand }) => integrand));
  const gradients = conserved.map(({ integrand }) => quadrature.assembler([integrand]));
  const gram = quadrature.assembler(fields.map(({ name }) => field(name)));

  return async (placed, goals) => {
    const fine = quadrature.ruleAt(placed, REFINEMENT);
    const at = (theta: Float64Array): Rule => ({ ...fine, inputs: { ...fine.inputs, vectors: { [THETA]: theta } } });
    let [theta, values] = [placed.theta, await integrate(fine)];
    if (!goals) return { theta, goals: values, integrals: named(values) };

    const coarse = quadrature.ruleAt(placed, 1);
    const slopes: Float64Array[] = [];
    for (const gradient of gradients) slopes.push((await gradient(coarse)).vector.slice());
    const system = await gram(coarse);
    const damping = factoredDamping(PROBING_DAMPING, model.backend.epsilon);
    const solve = system.factor(system.diagonal.map((entry) => damping * entry || 1));
    const directions: Float64Array[] = [];
    for (const slope of slopes) directions.push(solve ? await solve(slope) : slope);
    const coupling = Float64Array.from(slopes.flatMap((slope) => directions.map((direction) => dot(slope, direction))));
    const defectOf = (found: number[]): Float64Array => Float64Array.from(goals, (goal, k) => goal - found[k]);
    const sizeOf = (found: number[]): number => dot(defectOf(found), solveSymmetric(coupling, defectOf(found)));
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      const moved = combine(theta, [...solveSymmetric(coupling, defectOf(values))], directions);
      const reached = await integrate(at(moved));
      if (!(sizeOf(reached) < sizeOf(values))) break;
      [theta, values] = [moved, reached];
      if (values.every((value, k) => Math.abs(value - goals[k]) <= 1e-13 * Math.abs(goals[k]))) break;
    }
    return { theta, goals, integrals: named(values) };
  };
}

/** A mixture's mass is known exactly, and scaling it changes no shape. At first it takes that of the initial Gaussians. */
function withMass(model: Model, { theta, units }: Placed, goal?: number): { theta: Float64Array; mass: number } {
  const { problem, method } = model;
  const network = createNetwork(problem, { ...method.network, units });
  const massOf = (parts?: readonly { mass: number }[]): number | undefined =>
    parts?.reduce((sum, part) => sum + part.mass, 0);
  const found = massOf(network.mixture?.(theta, 0)) as number;
  const mass = goal ?? massOf(problem.fields[0].initialMixture) ?? found;
  const ratio = mass / found;
  // A mass near zero, as of a dipole, is not one that scaling can keep.
  if (!(ratio > 0.5 && ratio < 2)) return { theta, mass: found };
  const factor = method.network.nonnegative ? Math.sqrt(ratio) : ratio;
  const coefficients = countEntries(coefficientBlocks(network.blocks));
  return { theta: theta.map((value, i) => (i < coefficients ? factor * value : value)), mass };
}
