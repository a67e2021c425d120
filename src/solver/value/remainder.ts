/**
 * What the linearised equation leaves out of the error: f(U + e) + f(U − e) − 2 f(U), halved, along the paths. The
 * error e is not known there, but its size is. Z is e plus a martingale whose variance is that of ∇e along the noise.
 */
import { abs, add, div, field, max, mul, slice, sqrt, square, sub } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import { substitute } from "../../graph/walk.ts";
import { randomStream } from "../../maths/random.ts";
import { average } from "../../maths/vector.ts";
import type { Model } from "../model.ts";
import type { Expectation } from "./expectation.ts";
import { isLinear } from "./linearised.ts";
import { type Compile, drawNoise, type Ensemble, type Move, noiseColumns, noiseLeaves, varianceOf } from "./paths.ts";
import type { Route } from "./route.ts";

interface Walk {
  readonly move: Move;
  readonly starts: Ensemble;
  readonly route: Route;
}

export async function nonlinearRemainder(
  { problem, seed }: Model,
  compile: Compile,
  { move, starts, route }: Walk,
  error: Expectation,
): Promise<number> {
  const { dimension, fields } = problem;
  if (isLinear(fields[0])) return 0;
  const [{ name, rhs }] = fields;
  const lengths = route.scale.map((_, i) => slice("lengths", i, []));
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

  const random = randomStream(seed, "remainder");
  const sizes = Float64Array.of(Math.hypot(error.mean, error.deviation), error.deviation);
  let [ensemble, total] = [starts, 0];
  for (const { t, weight } of route.stops) {
    const noise = drawNoise(dimension, starts.logWeights.length, random);
    ensemble = await move(ensemble, t, noise);
    // Z varies by its deviation over the noise's reach or, where there is little noise, across the paths.
    const reach = ensemble.points.map((values, i) =>
      Math.max(route.noise[i], Math.sqrt(varianceOf(values) / 2), Number.EPSILON * route.scale[i]),
    );
    const vectors = { error: sizes, lengths: Float64Array.from(reach) };
    const [values] = await evaluate(ensemble.points, t, { columns: noiseColumns(noise), vectors });
    const weighted = values.map((value, s) => value * Math.exp(ensemble.logWeights[s])).filter(Number.isFinite);
    total += weight * average(weighted);
  }
  return total;
}
