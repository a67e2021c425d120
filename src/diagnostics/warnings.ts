/** Says, once each, when the diagnostics show a result that should not be trusted. */
import { userTime } from "../problem/clock.ts";
import { isConservative } from "../problem/integrals.ts";
import type { Problem } from "../problem/problem.ts";
import type { ReferenceSettings } from "../reference/resolve.ts";
import type { Monitor } from "../support/monitor.ts";
import type { Observation } from "./table.ts";
import type { ErrorHistory } from "./tables/errors.ts";
import type { AtFocus } from "./tables/focus.ts";

/** Plain JSON. */
export interface WarningHistory {
  firstMass?: number;
  hasWarnedOfMass?: boolean;
  hasWarnedOfError?: boolean;
}

interface Watched {
  readonly problem: Problem;
  readonly reference: ReferenceSettings;
  readonly tolerance?: number;
  readonly monitor: Monitor;
}

const LARGE_ERROR = 0.3;
const FLEETING_ERROR = 1e-4;
/** A reference that is computed is taken to be this good; one that is worse says so itself. */
const REFERENCE_ERROR = 1e-6;
/** Chance puts a simulated value this many standard errors off once in 16,000 times. */
const STANDARD_ERRORS = 4;
/** A mass from samples is noisier than one from a grid or a formula. */
const MASS_DRIFT = { accurate: 0.01, sampled: 0.1 };

const ERROR_NAMES = {
  rel_l2: "L2 error",
  mean_error: "error of the mean",
  covariance_error: "error of the covariance",
};

/** Updates `history` with each observation. */
export function createWatch(
  watched: Watched,
  errors: ErrorHistory,
  history: WarningHistory,
): (observation: Observation, focus?: AtFocus) => Promise<void> {
  const { problem, monitor } = watched;
  const keepsMass = problem.domain.faces.length === 0 && isConservative(problem.form, problem);
  return async (observation, focus) => {
    const { t } = observation.snapshot;
    const when = `t = ${userTime(problem.time, t)}`;
    const lost =
      history.hasWarnedOfMass || !keepsMass ? undefined : await lostMass(watched, observation, history, when);
    // A rough start may be beyond any network, and yet be forgotten by the next saved time.
    const missed = t > problem.time.start ? missedTolerance(watched, errors, focus, when) : undefined;
    const wrong = history.hasWarnedOfError ? undefined : (missed ?? largeError(watched, errors, when));
    if (lost) history.hasWarnedOfMass = true;
    if (wrong) history.hasWarnedOfError = true;
    for (const message of [lost, wrong]) if (message) monitor.warn(message);
  };
}

const TIGHTEN = "Lower tolerance, or raise network.maxUnits (network.units, if that is set).";

function missedTolerance(
  { tolerance, reference }: Watched,
  { byField = [], latest }: ErrorHistory,
  focus: AtFocus | undefined,
  when: string,
): string | undefined {
  if (tolerance === undefined) return undefined;
  if (focus?.reference && focus.standardError !== undefined) {
    const [[found], [truth]] = [focus.values, focus.reference];
    if (!(Math.abs(found - truth) > tolerance * Math.abs(truth) + STANDARD_ERRORS * focus.standardError)) return;
    const simulated = `${truth.toPrecision(6)} ± ${focus.standardError.toPrecision(2)}`;
    return `The value at the focus, ${found.toPrecision(6)}, is further from the reference's ${simulated} than the tolerance allows. ${TIGHTEN}`;
  }
  const [furthest] = "rel_l2" in latest ? byField.toSorted((a, b) => b.error - a.error) : [];
  if (!furthest || furthest.error <= tolerance + (reference.type === "exact" ? 0 : REFERENCE_ERROR)) return undefined;
  return (
    `The relative L2 error of ${furthest.field} against the reference is ${furthest.error.toExponential(1)} at ${when}, ` +
    `above the tolerance of ${tolerance.toExponential()}. ${TIGHTEN}`
  );
}

function largeError({ tolerance }: Watched, { latest }: ErrorHistory, when: string): string | undefined {
  // A solution that passes through zero has a huge relative error at that instant, and none to speak of over the run.
  const isExcused = (column: string): boolean =>
    column === "rel_l2" && (tolerance !== undefined || latest.rel_l2_cumulative < FLEETING_ERROR);
  const large = Object.entries(ERROR_NAMES).find(([column]) => latest[column] > LARGE_ERROR && !isExcused(column));
  if (!large) return undefined;
  const advice = "Raise network.units or sampler.samples, or choose a sampler.type that follows the solution.";
  return `The relative ${large[1]} against the reference is ${latest[large[0]].toPrecision(2)} at ${when}. ${tolerance ? TIGHTEN : advice}`;
}

async function lostMass(
  { problem, tolerance }: Watched,
  { network, networkStatistics }: Observation,
  history: WarningHistory,
  when: string,
): Promise<string | undefined> {
  const mass = (await networkStatistics.moments())?.mass;
  if (mass === undefined || !Number.isFinite(mass)) return undefined;
  history.firstMass ??= mass;
  const change = mass / history.firstMass - 1;
  const isClosed = Boolean(network.mixtures ?? network.distribution);
  const drift = !isClosed && problem.dimension > 2 ? MASS_DRIFT.sampled : MASS_DRIFT.accurate;
  if (!(Math.abs(change) > Math.max(drift, tolerance ?? 0))) return undefined;
  return (
    `The density has ${change < 0 ? "lost" : "gained"} ${Number(Math.abs(100 * change).toPrecision(2))}% of its mass ` +
    `by ${when}, though the equation conserves it. ` +
    (!isClosed && !problem.domain.bounds
      ? "Widen sampler.lower and sampler.upper, or raise network.units."
      : "Raise network.units or sampler.samples, or lower galerkin.regularization.")
  );
}
