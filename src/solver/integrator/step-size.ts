/** Step sizes by the elementary rule h ← 0.9 h error^(−1/order) (Hairer, Nørsett and Wanner 1993, II.4). */
import { clamp } from "../../maths/vector.ts";
import type { IntegratorSettings } from "../method.ts";
import { INTEGRATORS, type Response } from "./create.ts";

const SAFETY = 0.9;
const LEAST_CHANGE = 0.2;
const ELEMENTARY: Response = { gain: 1, mostGrowth: 4 };
/** So short that it seldom fails. A few steps later it has grown to the default distance of saved times. */
const FIRST_STEP_SHARE = 1e-4;

export interface Verdict {
  readonly accepted: boolean;
  /** The step to aim for next. */
  readonly next: number;
}

export function firstStep(settings: IntegratorSettings, span: number): number {
  return settings.step ?? bounded(settings, FIRST_STEP_SHARE * span);
}

/** The longest step up to `wanted` that reaches the next saved time in equal parts. */
export function stepToward(distance: number, wanted: number): number {
  return distance / Math.max(1, Math.ceil(distance / wanted - 1e-6));
}

/** `error` is in units of the tolerance, and infinite for a step that failed. */
export function judge(settings: IntegratorSettings, wanted: number, taken: number, error: number): Verdict {
  const { errorOrder, response } = INTEGRATORS[settings.type];
  if (!errorOrder) return { accepted: Number.isFinite(error), next: wanted };
  const { accepted, next } = verdictOn(errorOrder, wanted, taken, error, response);
  const forced = wanted <= (settings.minStep ?? 0) && Number.isFinite(error);
  return { accepted: accepted || forced, next: bounded(settings, next) };
}

/** For an error that grows as the step to the power `order`. */
export function verdictOn(
  order: number,
  wanted: number,
  taken: number,
  error: number,
  { gain, mostGrowth } = ELEMENTARY,
): Verdict {
  const ideal = SAFETY * error ** (-1 / order) || 0;
  const next = taken * clamp(error <= 1 ? ideal ** gain : ideal, LEAST_CHANGE, mostGrowth);
  // A step that was cut short by a saved time says nothing against the longer one.
  return { accepted: error <= 1, next: ideal >= ELEMENTARY.mostGrowth ? Math.max(wanted, next) : next };
}

const bounded = ({ minStep = 0, maxStep = Number.POSITIVE_INFINITY }: IntegratorSettings, step: number): number =>
  clamp(step, minStep, maxStep);
