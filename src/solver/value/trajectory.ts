/**
 * The solution between the steps, as a function of t and x whose residual can be taken anywhere. It is U that is
 * interpolated, by cubics in time, since θ may jump where parameters are redundant.
 */
import { mul, slice, sum } from "../../graph/build.ts";
import { coordinateColumns } from "../../graph/interpret.ts";
import { type Node, sizeOf } from "../../graph/node.ts";
import { substitute } from "../../graph/walk.ts";
import { clamp } from "../../maths/vector.ts";
import type { TimeSpan } from "../../problem/problem.ts";
import { RATE, totalRate, withNetwork } from "../galerkin/equations.ts";
import type { Model } from "../model.ts";
import { THETA } from "../network/network.ts";
import type { SolverState } from "../state.ts";
import type { Compile } from "./paths.ts";

/** θ at some of the steps, from the start on. After the last one the solution stands still. */
export type Trajectory = readonly { readonly t: number; readonly theta: readonly number[] }[];

/** As a share of the span. */
const SHORTEST_INTERVAL = 1 / 200;
const STENCIL = 4;

/** Knots are as far apart as the steps would be without saved times, and closer at first, where diffusion is fast. */
export function extended(
  trajectory: Trajectory,
  { t, theta, stepSize }: SolverState,
  { start, end }: TimeSpan,
): Trajectory {
  const last = trajectory[trajectory.length - 1].t;
  const wanted = Math.max(SHORTEST_INTERVAL * (end - start), Math.min(0.9 * (stepSize ?? 0), (last - start) / 2));
  if (t - last < wanted && t < end) return trajectory;
  // An interval much shorter than its neighbour would make the cubic swing.
  return [...(t - last < wanted / 3 ? trajectory.slice(0, -1) : trajectory), { t, theta }];
}

/** Lagrange's weights for the value and for the slope at t. */
export function lagrangeWeights(knots: readonly number[], t: number): [Float64Array, Float64Array] {
  const [values, slopes] = [new Float64Array(knots.length).fill(1), new Float64Array(knots.length)];
  knots.forEach((own, k) => {
    for (const other of knots.filter((knot) => knot !== own)) {
      slopes[k] = (slopes[k] * (t - other) + values[k]) / (own - other);
      values[k] *= (t - other) / (own - other);
    }
  });
  return [values, slopes];
}

export interface Interpolant {
  readonly compile: Compile;
  /** ∂U/∂t, for use in the graphs that are compiled. */
  readonly timeDerivative: Node;
}

/** The knots around t are one more axis of the network's graph. */
export function interpolate(model: Model, trajectory: Trajectory): Interpolant {
  const { blocks, outputs } = model.network;
  const knot = { name: "knot", size: Math.min(STENCIL, trajectory.length) };
  const leaves = new Map(
    blocks.map(({ leaf, offset, axes }) => [leaf, slice(THETA, knot.size * offset, [knot, ...axes])]),
  );
  const blend = slice("blend", 0, [knot]);
  const blended = sum(knot, mul(blend, substitute(outputs, (leaf) => leaves.get(leaf))[0]));
  const along = { ...model, network: { ...model.network, outputs: [blended] } };

  function vectorsAt(time: number): Record<string, Float64Array> {
    const t = Math.min(time, trajectory[trajectory.length - 1].t);
    const first = clamp(trajectory.findLastIndex((known) => known.t <= t) - 1, 0, trajectory.length - knot.size);
    const near = trajectory.slice(first, first + knot.size);
    const thetas = blocks.flatMap(({ offset, axes }) =>
      near.flatMap(({ theta }) => theta.slice(offset, offset + sizeOf(axes))),
    );
    const [values, slopes] = lagrangeWeights(
      near.map((known) => known.t),
      t,
    );
    return { [THETA]: Float64Array.from(thetas), blend: values, [RATE]: slopes };
  }
  return {
    timeDerivative: totalRate(blended, [{ kind: "blend", leaf: blend, offset: 0, axes: [knot] }]),
    compile(roots) {
      const run = model.kernels.evaluator(() => withNetwork(along, roots));
      return (points, t, more) =>
        run({
          count: points[0].length,
          columns: { ...coordinateColumns(points), ...more?.columns },
          vectors: { ...vectorsAt(t), ...more?.vectors },
          scalars: { t },
        });
    },
  };
}
