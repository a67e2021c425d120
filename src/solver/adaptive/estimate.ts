/**
 * The global error, from a coarser solution in lockstep (after Shampine and Watts 1976). Both add up their local errors,
 * and their distance tells by what factor the equation has damped or amplified such errors.
 */
import { clamp } from "../../maths/vector.ts";
import { stepToward } from "../integrator/step-size.ts";
import type { AdaptiveState, Amplification, Trajectory } from "./state.ts";

const errorsMade = ({ localErrors, jumps }: Trajectory): number => localErrors + jumps;

/**
 * The two errors are independent, so they add in squares. Where the distance exceeds that sum, the equation has
 * amplified both alike, and the errors made so far count for that much more than later ones.
 */
export function amplificationOf(
  { main, companion, amplifications }: Pick<AdaptiveState, "main" | "companion" | "amplifications">,
  distance: number,
): Amplification {
  const made = [main, companion].map(errorsMade);
  const errors = made.map((own, k) => own + (amplifications.at(-1)?.gains?.[k] ?? 0));
  const growth = distance / Math.hypot(...errors) || 0;
  return {
    t: main.t,
    factor: (growth * errors[0]) / made[0] || 0,
    ...(Number.isFinite(growth) && { gains: errors.map((error, k) => Math.max(0, growth * error - made[k])) }),
  };
}

/**
 * Steps that must end at the saved times come in few sizes. If both solutions took the same one they would err alike,
 * so where the companion takes one or two for an interval, the main one takes more.
 */
export function withShorterSteps(main: Trajectory, { stepSize }: Trajectory, interval: number): Trajectory {
  if (!main.stepSize || !stepSize || stepSize < interval / 2 || stepSize >= 2 * interval) return main;
  return { ...main, stepSize: Math.min(main.stepSize, 0.75 * stepToward(interval, stepSize)) };
}

/** Where both solutions lack units alike, their distance does not show it, so that part counts in full. */
export function estimateOf({ main, amplifications }: Pick<AdaptiveState, "main" | "amplifications">): number {
  return Math.max((amplifications.at(-1)?.factor ?? 1) * errorsMade(main), main.excess);
}

/** The estimate at a later time, if errors go on being made and amplified as in the latter half of the run so far. */
export function forecastOf(
  state: Pick<AdaptiveState, "main" | "amplifications">,
  start: number,
  later: number,
): number {
  const { amplifications, main } = state;
  const [now, middle] = [amplifications.at(-1), amplifications.findLast(({ t }) => t <= (start + main.t) / 2)];
  // Until errors are amplified at all, the factor's rise is only that of their share that lasts.
  const rate =
    now && middle && now.factor > 1 ? Math.log(now.factor / Math.max(1, middle.factor)) / (now.t - middle.t) : 0;
  const accumulation = Math.sqrt((later - start) / (main.t - start));
  return estimateOf(state) * accumulation * Math.exp(clamp(rate * (later - main.t), 0, 50));
}
