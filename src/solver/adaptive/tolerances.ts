/**
 * How a run's tolerance is shared out. The fit, the time steps and the network each get a multiple of one local
 * tolerance, chosen so that each leaves an error of about that size if the equation neither damps nor amplifies it.
 */
import type { Problem, TimeSpan } from "../../problem/problem.ts";
import type { Trajectory } from "./state.ts";

/** The first local tolerance, as a share of the run's. A wide margin costs little in one dimension, and much in more. */
export const firstShare = ({ dimension }: Problem): number => (dimension === 1 ? 0.07 : 0.15);

/** The companion's local tolerance over the main one: enough to tell their errors apart, and little enough to behave alike. */
export const COARSER = 5;

/** Normal equations resolve about ε^0.6 of a solution, with iterative refinement. */
export const finestLocal = (epsilon: number): number => epsilon ** 0.6;
export const finestTolerance = (epsilon: number): number => 10 ** Math.ceil(Math.log10(finestLocal(epsilon)));

export const fitTolerance = (local: number): number => local / 2;

/** The embedded estimate is an order too pessimistic, which about makes up for adding hundreds of them. */
export const stepTolerance = (local: number): number => 0.15 * local;

/**
 * The time over which a residual may add up to the local tolerance: the whole run, but less in a rough start and while
 * the solution surges. Those add little in all, since their terms add up to logarithms.
 */
export function horizonOf({ start, end }: TimeSpan, from: Trajectory, t: number): number {
  const age = t - Math.max(start, from.scales.since);
  return 1 / (1 / (end - start) + 0.02 / age + 0.1 * (from.surge?.rate ?? 0));
}

/** On average the residual stays at about half of its limit. */
export const residualTolerance = (horizon: number, local: number): number => (2 * local) / horizon;

/** What pruning may add to a norm, in squares: up to its limit or, where it is near that already, a share of itself. */
export const pruningBudget = (limit: number, norm: number): number =>
  Math.max(Math.sqrt(Math.max(0, limit ** 2 - norm ** 2)), 0.3 * norm);

/** The change of U that one pruning may make. */
export const jumpTolerance = (local: number): number => 0.3 * local;
