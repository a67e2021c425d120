/** θ over the time, as a polygon. With it U is a function of t and x, whose residual can be taken anywhere. */
import { coordinateColumns } from "../../graph/interpret.ts";
import { combine, differenceQuotient } from "../../maths/vector.ts";
import type { TimeSpan } from "../../problem/problem.ts";
import { RATE, withNetwork } from "../galerkin/equations.ts";
import type { Model } from "../model.ts";
import { THETA } from "../network/network.ts";
import type { Compile } from "./paths.ts";

/** The corners, from the start on. Beyond the last one θ stands still. */
export type Trajectory = readonly { readonly t: number; readonly theta: readonly number[] }[];

/** As shares of the span. In between, each side is about as long as all before it: diffusion slows down so. */
const SIDE = { shortest: 1 / 200, longest: 1 / 12 };

/** With one more corner, if it is far enough from the last. */
export function extended(trajectory: Trajectory, corner: Trajectory[number], { start, end }: TimeSpan): Trajectory {
  const last = trajectory[trajectory.length - 1].t;
  const side = Math.min(SIDE.longest * (end - start), Math.max(SIDE.shortest * (end - start), last - start));
  return corner.t === end || corner.t - last >= side ? [...trajectory, corner] : trajectory;
}

/** The corners' times, and enough others that no interval is much longer than a side. */
export function edgesOf(trajectory: Trajectory, { start, end }: TimeSpan): number[] {
  const corners = [...new Set([...trajectory.map(({ t }) => t), end])];
  return corners.flatMap((t, k) => {
    const length = (corners[k + 1] ?? t) - t;
    const parts = Math.max(1, Math.floor(length / (SIDE.longest * (end - start))));
    return Array.from({ length: parts }, (_, part) => t + (part * length) / parts);
  });
}

/** Compiles graphs in which the field stands for U, and `RATE` for θ', along the trajectory. */
export function compileAlong(model: Model, trajectory: Trajectory): Compile {
  const thetas = trajectory.map(({ theta }) => Float64Array.from(theta));
  function vectorsAt(t: number): Record<string, Float64Array> {
    const k = Math.max(
      0,
      trajectory.findLastIndex((corner) => corner.t <= t),
    );
    const [from, to] = [trajectory[k], trajectory[k + 1]];
    const rate = to ? differenceQuotient(thetas[k + 1], thetas[k], to.t - from.t) : thetas[k].map(() => 0);
    return { [THETA]: combine(thetas[k], [t - from.t], [rate]), [RATE]: rate };
  }
  return (outputs) => {
    const run = model.kernels.evaluator(() => withNetwork(model, outputs));
    return (points, t, more) =>
      run({
        count: points[0].length,
        columns: { ...coordinateColumns(points), ...more?.columns },
        vectors: { ...vectorsAt(t), ...more?.vectors },
        scalars: { t },
      });
  };
}
