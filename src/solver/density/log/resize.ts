/** Births and prunings within one step, and the labels that follow them. */
import type { Inputs } from "../../../graph/interpret.ts";
import type { Random } from "../../../maths/random.ts";
import { clamp } from "../../../maths/vector.ts";
import { fittedSize } from "../../network/ridge-density.ts";
import type { UnitChange } from "../../state.ts";
import { type Fit, StepProblem } from "./fit.ts";
import { guarded } from "./guard.ts";
import type { LogModel } from "./model.ts";
import type { LogState } from "./state.ts";
import { withNewUnit, withoutIdleUnit } from "./units.ts";
import { errorAt, TEST_PATHS } from "./weights.ts";

/** Units are sought while the error is above this share of the tolerance. */
export const AIM = 0.4;
/** A step adds more units than this only while the error is close to the tolerance, or above. */
const USUAL = { births: 2, error: 0.7 };
/** In steps: after each search that finds nothing the pause doubles, up to this. */
const LONGEST_PAUSE = 8;
/** Gauss-Newton's iterations after a birth, in which the new unit finds its place. */
const SETTLING = 10;

/** With 32 paths for each parameter, a sixth of the weights' scatter passes into u. Large networks make do with 10. */
export function fittedPaths(d: number, units: number, paths: number): number {
  const size = fittedSize(d, units);
  return Math.min(paths - TEST_PATHS, Math.max(10 * size, clamp(32 * size, 8192, 20_000)));
}

export interface Sized extends Fit {
  readonly labels: readonly number[];
  readonly changes: readonly Omit<UnitChange, "t">[];
}

/** A step's least-squares problem, with the probes that a θ needs. */
export type Pose = (theta: Float64Array) => Promise<StepProblem>;

export function posing(model: LogModel, inputs: Inputs, scatter: number, random: Random): Pose {
  const noise = Math.max(scatter, AIM * model.settings.tolerance);
  return async (theta) => new StepProblem(model, await guarded(model, inputs, theta, noise, random), noise ** 2);
}

/** Undefined if no unit is worth adding. */
export async function grown(pose: Pose, fit: Sized, random: Random): Promise<Sized | undefined> {
  const theta = await withNewUnit(await pose(fit.theta), fit, random);
  if (!theta) return undefined;
  const label = 1 + [...fit.labels.keys(), fit.labels.length].findIndex((k) => !fit.labels.includes(k + 1));
  const settled = await (await pose(theta)).improve({ ...fit, theta }, SETTLING);
  return { ...settled, labels: [...fit.labels, label], changes: [...fit.changes, { kind: "birth", label }] };
}

export async function pruned(problem: StepProblem, fit: Sized): Promise<Sized> {
  const smaller = fit.labels.length > 0 ? await withoutIdleUnit(problem, fit.theta) : undefined;
  if (!smaller) return fit;
  const changes = [...fit.changes, { kind: "prune", label: fit.labels[smaller.index] } as const];
  return { ...fit, theta: smaller.theta, labels: fit.labels.toSpliced(smaller.index, 1), changes };
}

/** The network that a step ends with. `tested` is the step's equation on the paths that are not fitted. */
export async function resized(
  problem: StepProblem,
  pose: Pose,
  start: Sized,
  state: LogState,
  tested: Inputs,
  random: Random,
): Promise<Sized & Pick<LogState, "search">> {
  const { tolerance, maxUnits } = problem.model.settings;
  let fit = state.steps % 2 === 1 ? await pruned(problem, start) : start;
  let { search } = state;
  for (let births = 0; state.steps >= search.from && fit.labels.length < maxUnits; births++) {
    const share = births < USUAL.births ? AIM : USUAL.error;
    if (!((await errorAt(problem.model, tested, fit.theta)) > share * tolerance)) break;
    const larger = await grown(pose, fit, random);
    const pause = larger ? 0 : Math.min(LONGEST_PAUSE, Math.max(1, 2 * search.pause));
    [fit, search] = [larger ?? fit, { from: state.steps + pause, pause }];
  }
  const { theta } = await (fit === start ? problem : await pose(fit.theta)).project(fit.theta);
  return { ...fit, theta, search };
}
