/**
 * The paths of the linearised equation: dX = drift ds + √2 S dW, from the focus at the end back to the start. By the
 * Feynman-Kac formula, a solution of e_t = L e + r is, at the point where the paths begin,
 *
 *     e = E[ W e(start, X) + ∫ W r(t, X) dt ],    W = exp ∫ rate ds.
 */
import { add, column, coordinate, mul, slice, sqrt } from "../../graph/build.ts";
import type { Inputs, Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { fillNormal } from "../../maths/fast-normal.ts";
import type { Random } from "../../maths/random.ts";
import type { Focus } from "../../problem/domain/domain.ts";
import type { Problem } from "../../problem/problem.ts";
import { diffuse, linearise } from "./linearised.ts";

export type Evaluate = (
  points: Points,
  t: number,
  more?: Pick<Inputs, "columns" | "vectors">,
) => Promise<Float64Array[]>;
/** Graphs may hold the field, for which the solution is put in that the equation is linearised about. */
export type Compile = (outputs: readonly Node[]) => Evaluate;

/** Paths at one time. */
export interface Ensemble {
  readonly t: number;
  readonly points: Points;
  /** log W. */
  readonly logWeights: Float64Array;
}

/** An Euler-Maruyama step back to the time t, with standard normal noise. */
export type Move = (from: Ensemble, t: number, noise: Points) => Promise<Ensemble>;

const noiseName = (i: number): string => `noise${i + 1}`;
export const noiseLeaves = (dimension: number): Node[] =>
  Array.from({ length: dimension }, (_, i) => column(noiseName(i)));
export const noiseColumns = (noise: Points): Record<string, Float64Array> =>
  Object.fromEntries(noise.map((values, i) => [noiseName(i), values]));

export function compileMove(problem: Problem, compile: Compile): Move {
  const linearised = linearise(problem.fields[0], problem.dimension);
  const h = slice("step", 0, []);
  const kicks = diffuse(problem, linearised, noiseLeaves(problem.dimension));
  const moved = linearised.drift.map((drift, i) => add(coordinate(i), mul(h, drift), mul(sqrt(mul(2, h)), kicks[i])));
  const evaluate = compile([add(column("logWeight"), mul(h, linearised.rate)), ...moved]);
  return async (from, t, noise) => {
    const columns = { ...noiseColumns(noise), logWeight: from.logWeights };
    const more = { columns, vectors: { step: Float64Array.of(from.t - t) } };
    const [logWeights, ...points] = await evaluate(from.points, from.t, more);
    return { t, points, logWeights };
  };
}

export function drawNoise(dimension: number, count: number, random: Random): Float64Array[] {
  const all = new Float64Array(dimension * count);
  fillNormal(all, random);
  return Array.from({ length: dimension }, (_, i) => all.subarray(i * count, (i + 1) * count));
}

export function startAt(t: number, { mean, variance }: Focus, count: number, random: Random): Ensemble {
  const points = mean.map((centre, i) => random.normals(count).map((z) => centre + Math.sqrt(variance[i]) * z));
  return { t, points, logWeights: new Float64Array(count) };
}

/** One step and two half steps, along the same Brownian path. */
export async function moveTwice(
  move: Move,
  [coarse, fine]: readonly Ensemble[],
  t: number,
  random: Random,
): Promise<[Ensemble, Ensemble]> {
  const [first, second] = [0, 1].map(() => drawNoise(fine.points.length, fine.logWeights.length, random));
  const whole = first.map((values, i) => {
    const [sum, other] = [new Float64Array(values.length), second[i]];
    for (let s = 0; s < sum.length; s++) sum[s] = Math.SQRT1_2 * (values[s] + other[s]);
    return sum;
  });
  return [await move(coarse, t, whole), await move(await move(fine, (fine.t + t) / 2, first), t, second)];
}

/** Of the values that are finite; zero if there are none. */
export function varianceOf(values: Float64Array): number {
  let [count, mean, squares] = [0, 0, 0];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    const change = value - mean;
    mean += change / ++count;
    squares += change * (value - mean);
  }
  return squares / Math.max(count, 1);
}
