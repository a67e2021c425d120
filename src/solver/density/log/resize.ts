/** Births and prunings within one step, and the labels that follow them. */
import type { Inputs } from "../../../graph/interpret.ts";
import type { Random } from "../../../maths/random.ts";
import { clamp } from "../../../maths/vector.ts";
import { fittedSize } from "../../network/ridge-density.ts";
import type { UnitChange } from "../../state.ts";
import { AIM, type Fit, type StepProblem } from "./fit.ts";
import type { LogState } from "./state.ts";
import { priceOf, WORTH, withNewUnit, withoutLeastUnit } from "./units.ts";
import { errorAt, TEST_PATHS } from "./weights.ts";

/** A step adds more units than this, or any during a pause, only while the error is close to the tolerance, or above. */
const USUAL = { births: 2, error: 0.7 };
/** In steps: after each search that finds nothing the pause doubles, up to this. */
const LONGEST_PAUSE = 8;
/** Gauss-Newton's iterations, in which the units find their new places. */
const SETTLING = { birth: 10, pruning: 2 };
/** By moving, the other units win back most of what a unit's removal loses at first. */
const RECOVERABLE = 8;

/** With 32 paths for each parameter, a sixth of the weights' scatter passes into u. Large networks and rough densities make do with 10. */
export function fittedPaths(d: number, units: number, paths: number, isRough = false): number {
  const size = fittedSize(d, units);
  return Math.min(paths - TEST_PATHS, Math.max(10 * size, clamp(isRough ? 0 : 32 * size, 8192, 20_000)));
}

export interface Sized extends Fit {
  readonly labels: readonly number[];
  readonly changes: readonly Omit<UnitChange, "t">[];
}

/** Undefined if no unit is worth adding. `tested` is the problem's equation on the paths that are not fitted. */
export async function grown(
  problem: StepProblem,
  tested: Inputs,
  fit: Sized,
  random: Random,
): Promise<Sized | undefined> {
  const { model } = problem;
  const theta = await withNewUnit(problem, fit, random);
  if (!theta) return undefined;
  const settled = await problem.improve({ ...fit, theta }, SETTLING.birth);
  const gain = (await errorAt(model, tested, fit.theta)) ** 2 - (await errorAt(model, tested, settled.theta)) ** 2;
  if (!(gain > (WORTH * model.settings.tolerance) ** 2)) return undefined;
  const label = 1 + [...fit.labels.keys(), fit.labels.length].findIndex((k) => !fit.labels.includes(k + 1));
  return { ...settled, labels: [...fit.labels, label], changes: [...fit.changes, { kind: "birth", label }] };
}

/** Without the least unit, if the others can make up for all but half its price. */
export async function pruned(problem: StepProblem, fit: Sized): Promise<Sized> {
  const smaller = fit.labels.length > 0 ? await withoutLeastUnit(problem, fit.theta) : undefined;
  const cost = await problem.cost(fit.theta);
  const allowed = priceOf(problem, cost) / 2;
  if (!smaller || smaller.loss > RECOVERABLE * allowed) return fit;
  const settled = await problem.improve({ ...fit, theta: smaller.theta }, SETTLING.pruning);
  if (!((await problem.cost(settled.theta)) < cost + allowed)) return fit;
  const changes = [...fit.changes, { kind: "prune", label: fit.labels[smaller.index] } as const];
  return { ...settled, labels: fit.labels.toSpliced(smaller.index, 1), changes };
}

/** The network that a step ends with. */
export async function resized(
  problem: StepProblem,
  start: Sized,
  state: LogState,
  tested: Inputs,
  random: Random,
): Promise<Sized & Pick<LogState, "search">> {
  const { tolerance, maxUnits } = problem.model.settings;
  let fit = state.steps % 2 === 1 ? await pruned(problem, start) : start;
  let { search } = state;
  for (let births = 0; fit.labels.length < maxUnits; births++) {
    const isUsual = births < USUAL.births && state.steps >= search.from;
    if (!((await errorAt(problem.model, tested, fit.theta)) > (isUsual ? AIM : USUAL.error) * tolerance)) break;
    const larger = await grown(problem, tested, fit, random);
    const pause = larger ? 0 : Math.min(LONGEST_PAUSE, Math.max(1, 2 * search.pause));
    [fit, search] = [larger ?? fit, { from: state.steps + pause, pause }];
    if (!larger) break;
  }
  const { theta } = await problem.project(fit.theta);
  return { ...fit, theta, search };
}
