/** Says, once each, when the diagnostics show a result that should not be trusted. */
import type { Problem } from "../problem/problem.ts";
import { dependenceOf } from "../reference/dependence.ts";
import type { Monitor } from "../support/monitor.ts";
import type { Observation } from "./table.ts";

/** Plain JSON. */
export interface WarningHistory {
  firstMass?: number;
  hasWarnedOfMass?: boolean;
  hasWarnedOfError?: boolean;
}

const LARGE_ERROR = 0.3;
const FLEETING_ERROR = 1e-4;
/** A mass from samples is noisier than one from a grid or a formula. */
const MASS_DRIFT = { accurate: 0.01, sampled: 0.1 };

const ERROR_NAMES = {
  rel_l2: "L2 error",
  mean_error: "error of the mean",
  covariance_error: "error of the covariance",
};

export function warnOfError(
  errors: Record<string, number>,
  t: number,
  history: WarningHistory,
  monitor: Monitor,
): void {
  // A solution that passes through zero has a huge relative error at that instant, and none to speak of over the run.
  const fleeting = (column: string): boolean => column === "rel_l2" && errors.rel_l2_cumulative < FLEETING_ERROR;
  const large = Object.entries(ERROR_NAMES).find(([column]) => errors[column] > LARGE_ERROR && !fleeting(column));
  if (!large || history.hasWarnedOfError) return;
  history.hasWarnedOfError = true;
  monitor.warn(
    `The relative ${large[1]} against the reference is ${errors[large[0]].toPrecision(2)} at t = ${t}. ` +
      "Raise network.units or sampler.samples, or choose a sampler.type that follows the solution.",
  );
}

/** Mass may cross a boundary, and a diffusion that varies in space is not in conservation form. */
function conservesMass({ form, domain }: Problem): boolean {
  return form.type === "fokker-planck" && domain.type !== "box" && dependenceOf([form.diffusion]).degree === 0;
}

export async function warnOfMass(
  problem: Problem,
  { snapshot, network, networkStatistics }: Observation,
  history: WarningHistory,
  monitor: Monitor,
): Promise<void> {
  if (history.hasWarnedOfMass || !conservesMass(problem)) return;
  const mass = (await networkStatistics.moments())?.mass;
  if (mass === undefined || !Number.isFinite(mass)) return;
  history.firstMass ??= mass;
  const change = mass / history.firstMass - 1;
  const isSampled = !network.mixtures && problem.dimension > 2;
  if (!(Math.abs(change) > (isSampled ? MASS_DRIFT.sampled : MASS_DRIFT.accurate))) return;
  history.hasWarnedOfMass = true;
  const isWindowed = !network.mixtures && problem.domain.type === "unbounded";
  monitor.warn(
    `The density has ${change < 0 ? "lost" : "gained"} ${Number(Math.abs(100 * change).toPrecision(2))}% of its mass ` +
      `by t = ${snapshot.t}, though the equation conserves it. ` +
      (isWindowed
        ? "Widen sampler.lower and sampler.upper, or raise network.units."
        : "Raise network.units or sampler.samples, or lower galerkin.regularization."),
  );
}
