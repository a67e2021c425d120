/** Solves on wider and finer meshes until two agree. */
import { userTime } from "../../problem/clock.ts";
import type { Bounds } from "../../problem/problem.ts";
import type { ReferenceContext } from "../reference.ts";
import { compileEquation, type Equation } from "./equation.ts";
import { createMesh, LOCAL_WIDTH, type Mesh } from "./mesh.ts";
import { type GridSolution, largestGap, solveOn, touchesEnds } from "./solution.ts";

/** Points, and the first tolerance in time. */
const LOCAL = { least: 64, most: 4096, tolerance: 1e-7 };
const SPECTRAL = { least: 24, most: 128, tolerance: 5e-9 };
const GROWTH = 1.5;
const TIGHTEST_TOLERANCE = 5e-10;
const TARGET = 5e-8;
/** Above this estimate of its own error, a reference says so. */
const DOUBTFUL = 1e-6;
/** On fewer points, a breakdown may be the mesh's fault rather than the solution's. */
const FINE = 700;
const WIDENINGS = 8;

export type RefinedSolution = GridSolution & { readonly warning?: string };

export async function refine(context: ReferenceContext, region: Bounds, points?: number): Promise<RefinedSolution> {
  const { problem, times } = context;
  const { bounds, periods } = problem.domain;
  const type = periods[0] ? "periodic" : bounds ? "box" : "unbounded";
  const equation = compileEquation(context);
  // With no diffusion to damp them, local stencils are unstable at an inflow. Chebyshev collocation is not.
  const isSpectral = type === "box" && equation.isFirstOrder;
  const plan = isSpectral ? SPECTRAL : LOCAL;
  const most = points ?? plan.most;
  const penultimate = Math.max(LOCAL_WIDTH, Math.floor(most / GROWTH));
  let [lower, upper] = [region.lower[0], region.upper[0]];
  const meshOf = (count: number): Mesh => createMesh(type, lower, upper, count, isSpectral ? count : LOCAL_WIDTH);

  let count = points ? penultimate : plan.least;
  while (count < penultimate && !(await holdsInitial(equation, meshOf, count, times[0])))
    count = Math.min(penultimate, 2 * count);
  let previous: { solution: GridSolution; gap: number; error: number } | undefined;
  // The tolerance tightens with the mesh, so that the gap between two solutions holds the error in time too.
  for (let tolerance = plan.tolerance / (points ? 25 : 1), widenings = 0; ; ) {
    const solution = await solveOn(context, equation, meshOf(count), tolerance);
    const [left, right] = type === "unbounded" ? touchesEnds(solution) : [false, false];
    if ((left || right) && widenings++ < WIDENINGS) {
      const added = (upper - lower) / 2;
      [lower, upper] = [lower - (left ? added : 0), upper + (right ? added : 0)];
      count = Math.min(penultimate, Math.ceil(count * (left && right ? 2 : 1.5)));
      previous = undefined;
      continue;
    }
    const [reached, reachedBefore] = [solution.frames.length, previous?.solution.frames.length ?? 0];
    const finish = (best: GridSolution, error: number): RefinedSolution => ({
      ...best,
      warning: doubtsAbout(
        best,
        times.map((clock) => userTime(problem.time, clock)),
        error,
        left || right,
      ),
    });
    const isFine = count >= Math.min(most, FINE);
    if (previous && isFine && reached < reachedBefore) return finish(previous.solution, previous.error);

    // The gap is the coarser solution's error. The last two gaps tell how much smaller this one's is.
    const gap = previous && reached === reachedBefore ? largestGap(previous.solution, solution) : Number.NaN;
    const gain = gap / (previous?.gap ?? Number.NaN);
    const error = gain < 1 ? gap * Math.max(gain, 0.05) : gap;
    const hasStalled = reached < times.length ? isFine && reached === reachedBefore : gain > 0.5 && error <= DOUBTFUL;
    if ((error <= TARGET && reached === times.length) || hasStalled || count >= most) return finish(solution, error);
    previous = { solution, gap, error };
    count = count === penultimate ? most : Math.min(most, Math.ceil(GROWTH * count));
    tolerance = Math.max(TIGHTEST_TOLERANCE, tolerance / 5);
  }
}

/** Whether so many points hold the initial condition to a few digits. */
async function holdsInitial(
  equation: Equation,
  meshOf: (count: number) => Mesh,
  count: number,
  t: number,
): Promise<boolean> {
  const sampled = async (mesh: Mesh): Promise<GridSolution> => ({
    mesh,
    frames: [await equation.initial([mesh.x], t)],
  });
  return !(largestGap(await sampled(meshOf(count)), await sampled(meshOf(LOCAL.most))) > 1e-4);
}

function doubtsAbout(
  { mesh, frames }: GridSolution,
  times: readonly number[],
  error: number,
  isCut: boolean,
): string | undefined {
  const grid = `The grid reference (${mesh.x.length} points)`;
  if (frames.length < times.length) {
    return (
      `${grid} cannot go on after t = ${times[frames.length - 1]}, so later errors are left empty and the last ones ` +
      "are uncertain. The solution may blow up or be too rough: lower time.end, or raise reference.points."
    );
  }
  if (isCut) {
    const ends = [mesh.lower, mesh.upper].map((end) => end.toPrecision(3)).join(", ");
    return `${grid} still reaches the ends of [${ends}], where it is cut off. Set a bounded pde.domain.`;
  }
  if (error <= DOUBTFUL) return undefined;
  const doubt = Number.isFinite(error)
    ? `may be off by ${error.toExponential(0)}`
    : "could not be checked on a coarser grid";
  return `${grid} is not converged: it ${doubt}. Raise reference.points.`;
}
