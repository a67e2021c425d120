/** One solution on one mesh, and the measures of how far it can be trusted. */
import { integrate } from "../../maths/extrapolation.ts";
import { concatenate, euclideanNorm, splitEvenly } from "../../maths/sample-statistics.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import type { ReferenceContext } from "../reference.ts";
import type { Equation } from "./equation.ts";
import { interpolator, type Mesh, REACH } from "./mesh.ts";
import { MethodOfLines } from "./method-of-lines.ts";

export interface GridSolution {
  readonly mesh: Mesh;
  /** By time, as far as the integration got, and then by field. */
  readonly frames: readonly (readonly Float64Array[])[];
}

/** Bounds on the steps to try beyond one for each saved time: in number, and in work. */
const ATTEMPTS = 5000;
const WORK = 2e9;

export async function solveOn(
  { problem, times, monitor }: ReferenceContext,
  equation: Equation,
  mesh: Mesh,
  tolerance: number,
): Promise<GridSolution> {
  const fields = problem.fields.length;
  const scheme = new MethodOfLines(equation, mesh, fields, monitor);
  const frames = [await equation.initial([mesh.x], times[0])];
  // Without a floor, a solution that starts from zero would have to be relatively accurate from its first instant.
  const scale = largestMagnitude(concatenate(frames[0])) > 0 ? 0 : 1e-3;
  const attempts = Math.min(ATTEMPTS, WORK / (mesh.x.length * mesh.width ** 2)) + times.length;
  const control = { tolerance, scale, step: Number.MAX_VALUE, attempts };
  for (let k = 1; k < times.length; k++) {
    const y = await integrate(scheme, concatenate(frames[k - 1]), [times[k - 1], times[k]], control);
    if (!y) break;
    frames.push(splitEvenly(y, fields));
    monitor.progress("reference", k / (times.length - 1), `grid of ${mesh.x.length} points`);
  }
  return { mesh, frames };
}

/** The largest relative difference over the times that both reached, at the nodes of the finer. */
export function largestGap(coarse: GridSolution, fine: GridSolution): number {
  const refine = interpolator(coarse.mesh, fine.mesh.x);
  return fine.frames.slice(0, coarse.frames.length).reduce((largest, frame, k) => {
    const values = concatenate(frame);
    const gap = euclideanNorm(concatenate(coarse.frames[k].map(refine)).map((value, s) => value - values[s]));
    return gap === 0 ? largest : Math.max(largest, gap / euclideanNorm(values));
  }, 0);
}

/** Whether the solution changes near each end by more than the mesh's own noise, which reaches everywhere. */
export function touchesEnds({ mesh, frames }: GridSolution): [boolean, boolean] {
  const n = mesh.x.length;
  const zone = REACH + Math.ceil(n / 25);
  const touched: [boolean, boolean] = [false, false];
  let noise = 0;
  for (const frame of frames) {
    for (const [field, values] of frame.entries()) {
      const change = values.map((value, i) => value - frames[0][field][i]);
      noise = Math.max(noise, largestMagnitude(sawtoothOf(values).subarray(zone, n - zone)));
      const threshold = Math.max(1e-9 * largestMagnitude(values), 10 * noise);
      touched[0] ||= largestMagnitude(change.subarray(0, zone)) > threshold;
      touched[1] ||= largestMagnitude(change.subarray(n - zone)) > threshold;
    }
  }
  return touched;
}

/** The part that alternates from node to node. */
function sawtoothOf(values: Float64Array): Float64Array {
  let rest = values;
  for (let pass = 0; pass < REACH; pass++) {
    rest = rest.map((value, i, all) => (i > 0 && i < all.length - 1 ? (2 * value - all[i - 1] - all[i + 1]) / 4 : 0));
  }
  return rest;
}
