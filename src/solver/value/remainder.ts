/**
 * What the linearised equation leaves out of the error: f(U + e) + f(U − e) − 2 f(U), halved, along the paths. The
 * error e is not known there, but its size is. Z is e plus a martingale whose variance is that of ∇e along the noise.
 */
import { abs, add, div, field, max, mul, slice, sqrt, square, sub } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import { substitute } from "../../graph/walk.ts";
import type { Random } from "../../maths/random.ts";
import { average } from "../../maths/vector.ts";
import type { Problem } from "../../problem/problem.ts";
import type { Expectation } from "./expectation.ts";
import { isLinear } from "./linearised.ts";
import { type Compile, drawNoise, type Ensemble, type Move, noiseColumns, noiseLeaves } from "./paths.ts";

export type Remainder = (error: Expectation, random: Random) => Promise<number>;

export interface Walk {
  readonly move: Move;
  readonly starts: Ensemble;
  readonly stops: readonly { readonly t: number; readonly weight: number }[];
  /** By axis, the length over which e varies. */
  readonly lengths: readonly number[];
}

export function compileRemainder(
  problem: Problem,
  compile: Compile,
  { move, starts, stops, lengths }: Walk,
): Remainder {
  const { dimension, fields } = problem;
  if (isLinear(fields[0])) return async () => 0;
  const [{ name, rhs }] = fields;
  const [size, deviation] = [0, 1].map((k) => slice("error", k, []));

  /** For an error that varies along one direction, which is in units of the lengths. */
  function curvatureAlong(direction: readonly Node[]): Node {
    const norm = max(sqrt(add(...direction.map(square))), 1e-150);
    const slopes = direction.map((entry, i) => div(entry, mul(lengths[i], norm)));
    const change = (along: readonly number[]): Node =>
      along.length === 0 ? size : mul(deviation, ...along.map((i) => slopes[i]));
    const [above, below] = [1, -1].map(
      (sign) =>
        substitute([rhs], (leaf) => (leaf.op === "field" ? add(leaf, mul(sign, change(leaf.along))) : undefined))[0],
    );
    return abs(sub(mul(0.5, add(above, below)), rhs));
  }
  // An equation may be nonlinear in one direction alone, and then that is usually the one in which U varies.
  const gradient = lengths.map((length, i) => mul(length, field(name, [i])));
  const evaluate = compile([max(curvatureAlong(noiseLeaves(dimension)), curvatureAlong(gradient))]);

  return async ({ mean, deviation: spread }, random) => {
    const vectors = { error: Float64Array.of(Math.hypot(mean, spread), spread) };
    let [ensemble, total] = [starts, 0];
    for (const { t, weight } of stops) {
      const noise = drawNoise(dimension, starts.logWeights.length, random);
      ensemble = await move(ensemble, t, noise);
      const [values] = await evaluate(ensemble.points, t, { columns: noiseColumns(noise), vectors });
      const weighted = values.map((value, s) => value * Math.exp(ensemble.logWeights[s])).filter(Number.isFinite);
      total += weight * average(weighted);
    }
    return total;
  };
}
