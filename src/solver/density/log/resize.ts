/** Births and prunings within one step, and the labels that follow them. */
import type { Inputs } from "../../../graph/interpret.ts";
import type { Random } from "../../../maths/random.ts";
import { clamp } from "../../../maths/vector.ts";
import { fittedSize } from "../../network/ridge-density.ts";
import type { UnitChange } from "../../state.ts";
import { type Fit, StepProblem } from "./fit.ts";
import { guarded } from "./guard.ts";
import type { LogModel } from "./model.ts";
import { withNewUnit, withoutIdleUnit } from "./units.ts";
import { TEST_PATHS } from "./weights.ts";

/** Units are sought while the error is above this share of the tolerance. */
export const AIM = 0.4;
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

/** Undefined if no unit is worth adding, or there is no room. */
export async function grown(pose: Pose, fit: Sized, random: Random): Promise<Sized | undefined> {
  const problem = await pose(fit.theta);
  if (fit.labels.length >= problem.model.settings.maxUnits) return undefined;
  const theta = await withNewUnit(problem, fit, random);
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
