/** Solves on finer and wider meshes until two agree. */
import type { Bounds } from "../../problem/problem.ts";
import type { ReferenceContext } from "../reference.ts";
import { compileEquation, type Equation } from "./equation.ts";
import { createMesh, type Mesh } from "./mesh.ts";
import { type GridSolution, largestGap, solveOn, touchesEnds } from "./solution.ts";

const POINTS = { least: 64, most: 4096 };
const TARGET = 1e-8;
/** Above this estimate of its own error, a reference says so. */
const DOUBTFUL = 1e-6;
const WIDENINGS = 8;

export type RefinedSolution = GridSolution & { readonly warning?: string };

export async function refine(context: ReferenceContext, region: Bounds, points?: number): Promise<RefinedSolution> {
  const { problem, times } = context;
  const equation = compileEquation(context);
  let span = [region.lower[0], region.upper[0]];
  const meshOf = (count: number): Mesh => createMesh(problem.domain.type, span[0], span[1], count);
  const most = points ?? POINTS.most;
  let count = points ? Math.max(16, Math.ceil(points / 2)) : await resolveInitial(equation, meshOf, times[0]);
  let coarse: GridSolution | undefined;
  let lastGap = 0;
  // The tolerance tightens with the mesh, so that the gap between two solutions holds the error in time too.
  for (let tolerance = 1e-8, widenings = 0; ; ) {
    const solution = await solveOn(context, equation, meshOf(count), tolerance);
    const [left, right] = problem.domain.type === "unbounded" ? touchesEnds(solution) : [false, false];
    if ((left || right) && widenings++ < WIDENINGS) {
      const added = (span[1] - span[0]) / 2;
      span = [span[0] - (left ? added : 0), span[1] + (right ? added : 0)];
      if (!points) count = Math.min(most / 2, Math.ceil(count * (left && right ? 2 : 1.5)));
      else count = Math.max(16, Math.ceil(points / 2));
      [coarse, lastGap] = [undefined, 0];
      continue;
    }
    const gap = coarse ? largestGap(coarse, solution) : Number.POSITIVE_INFINITY;
    // The gap is the coarse solution's error. The last two gaps tell how much smaller the fine one's is.
    const error = lastGap > gap ? gap * Math.max(gap / lastGap, 1e-2) : gap;
    const isComplete = coarse?.frames.length === times.length && solution.frames.length === times.length;
    const isStuck = coarse && solution.frames.length < times.length && solution.frames.length <= coarse.frames.length;
    if ((isComplete && error <= TARGET) || isStuck || (coarse && count >= most)) {
      return { ...solution, warning: doubtsAbout(solution, times, isComplete ? error : Number.NaN, left || right) };
    }
    [coarse, lastGap] = [solution, Number.isFinite(gap) ? gap : 0];
    count = Math.min(most, 2 * count);
    tolerance = Math.max(1e-11, tolerance / 30);
  }
}

/** The fewest points, doubling, that hold the initial condition to a few digits. */
async function resolveInitial(equation: Equation, meshOf: (count: number) => Mesh, t: number): Promise<number> {
  const sampled = async (mesh: Mesh): Promise<GridSolution> => ({
    mesh,
    frames: [await equation.initial([mesh.x], t)],
  });
  const finest = await sampled(meshOf(POINTS.most));
  let count = POINTS.least;
  while (count < POINTS.most / 4 && largestGap(await sampled(meshOf(count)), finest) > 1e-4) count *= 2;
  return count;
}

function doubtsAbout(
  { mesh, frames }: GridSolution,
  times: readonly number[],
  error: number,
  isCut: boolean,
): string | undefined {
  const grid = `The grid reference (${mesh.x.length} points)`;
  if (frames.length < times.length) {
    return `${grid} cannot go on after t = ${times[frames.length - 1]}, so later errors are left empty. The solution may blow up or be too rough: lower time.end, or raise reference.points.`;
  }
  if (isCut)
    return `${grid} still reaches the ends of [${mesh.lower.toPrecision(3)}, ${mesh.upper.toPrecision(3)}], where it is cut off. Set a bounded pde.domain.`;
  if (error <= DOUBTFUL) return undefined;
  const size = Number.isFinite(error)
    ? `may be off by ${error.toExponential(0)}`
    : "could not be checked on a coarser grid";
  return `${grid} is not converged: it ${size}. Raise reference.points.`;
}
