/** Saved times that one step of frozen units passes over. Their rows come from Hermite's cubic through its two ends. */
import { combine } from "../../maths/vector.ts";
import { ESDIRK4 } from "../integrator/tableaux.ts";
import type { Sized } from "../network/network.ts";
import { rearranged } from "../network/resize.ts";
import type { UnitChange } from "../state.ts";
import type { Controls } from "./scheme.ts";
import { isOnTrial, type Passage, type Trajectory } from "./state.ts";
import type { Attempt } from "./step.ts";
import { residualTolerance } from "./tolerances.ts";

/** The longest such step, as a share of the run. Rows wait for no comparison, so it bounds how stale their estimate is. */
const LONGEST = 1 / 12;
/** The cubic's error, h⁴ u⁗/384, over the embedded estimate of ESDIRK4. */
const CUBIC_ERROR = 12;
/** The most by which one error in the slopes at both ends moves the cubic, over the step. */
const SLOPE_WEIGHT = Math.sqrt(3) / 18;

/**
 * What the residual r does to the cubic through a step of length h. A stage damps it by 1 + γhΓ, so the slopes err by
 * less than r/(γhΓ), and r/Γ is what lasts of it over the horizon.
 */
function slopeError({ history, ratio }: Trajectory, step: number, tolerance: number): number {
  const lasting = ratio * residualTolerance(1, tolerance);
  return SLOPE_WEIGHT * Math.min(step * (history?.residualRate ?? 0), lasting / ESDIRK4.diagonal);
}

/**
 * The farthest of the saved times `ahead` that the main trajectory may step to. The companion's steps are to be twice
 * as long, and the slopes at a step's ends are only as good as its residual.
 */
export function farthestTarget(
  { problem, scheme, stepControl, tolerance }: Controls,
  main: Trajectory,
  companion: Trajectory,
  ahead: readonly number[],
): number {
  const { time, conserved } = problem;
  const { t, history, stepSize, labels } = main;
  if (!history || conserved.length > 0) return ahead[0];
  const longest = Math.min(LONGEST * (time.end - time.start), stepSize ?? 0, (companion.stepSize ?? 0) / 2);
  const isNear = (own: number): boolean =>
    own - t <= longest * (1 + 1e-9) && own <= time.end && slopeError(main, own - t, tolerance) <= tolerance;
  const target = ahead.findLast(isNear) ?? ahead[0];
  const { switched } = stepControl.plan(scheme.integratorOf(labels.length, tolerance), main, target);
  return switched ? ahead[0] : target;
}

/** The units of both ends exist throughout, so births count from the step's start, and the rest waits for its end. */
export function passageOf(
  { scheme, tolerance }: Controls,
  { origin, trajectory, step, changes }: Attempt,
): { passage: Passage; changes: UnitChange[] } {
  const { t, theta, labels, history } = origin;
  const isLate = (change: UnitChange): boolean => change.t > t && ["prune", "merge"].includes(change.kind);
  const { rtol = 0 } = scheme.integratorOf(trajectory.labels.length, tolerance);
  const error = CUBIC_ERROR * (step.errorEstimate ?? 0) * rtol + slopeError(trajectory, step.step, tolerance);
  return {
    passage: { t, theta, labels, rate: history?.rate ?? [], error, changes: changes.filter(isLate) },
    changes: changes.filter((change) => !isLate(change)).map((change) => ({ ...change, t })),
  };
}

export function interpolated(
  { scheme, problem }: Controls,
  start: Passage,
  end: Trajectory,
  t: number,
): Sized & { labels: number[] } {
  const step = end.t - start.t;
  const labels = [...new Set([...start.labels, ...end.labels])].filter((label) => !isOnTrial(label));
  const whole = scheme.networkOf(labels.length);
  const coefficients = problem.fields.length * labels.length;
  /** One end's part of the cubic, on all units. `near` is 1 at that end and 0 at the other. */
  function partOf(
    own: Pick<Passage, "theta" | "labels">,
    rate: readonly number[],
    near: number,
    toward: number,
  ): Float64Array {
    const vector = new Float64Array(own.theta);
    const weights = [near ** 2 * (3 - 2 * near) - 1, toward * near ** 2 * (1 - near)];
    const moved = combine(vector, weights, [vector.subarray(0, rate.length), new Float64Array(rate)]);
    const origins = labels.map((label) => own.labels.indexOf(label));
    return rearranged({ network: scheme.networkOf(own.labels.length), vector: moved }, whole, origins);
  }
  const share = (t - start.t) / step;
  const [first, second] = [
    partOf(start, start.rate, 1 - share, step),
    partOf(end, end.history?.rate ?? [], share, -step),
  ];
  // A unit's place and widths are the same at both ends, or zero at one.
  const theta = first.map((own, i) => (i < coefficients ? own + second[i] : own || second[i]));
  return { units: labels.length, theta, labels };
}
