/** Step sizes by the elementary rule h ← 0.9 h error^(−1/order) (Hairer, Nørsett and Wanner 1993, II.4). */
import { clamp } from "../../maths/vector.ts";
import type { IntegratorSettings } from "../method.ts";
import { INTEGRATORS } from "./create.ts";

const SAFETY = 0.9;
const CHANGE = { least: 0.2, most: 4 };
/** So short that it seldom fails. Five steps later it has grown to the default distance of saved times. */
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
  const { errorOrder } = INTEGRATORS[settings.type];
  if (!errorOrder) return { accepted: Number.isFinite(error), next: wanted };
  const { accepted, next } = verdictOn(errorOrder, wanted, taken, error);
  const forced = wanted <= (settings.minStep ?? 0) && Number.isFinite(error);
  return { accepted: accepted || forced, next: bounded(settings, next) };
}

/** For an error that grows as the step to the power `order`. */
export function verdictOn(order: number, wanted: number, taken: number, error: number): Verdict {
  const change = clamp(SAFETY * error ** (-1 / order) || 0, CHANGE.least, CHANGE.most);
  // A step that was cut short by a saved time says nothing against the longer one.
  return { accepted: error <= 1, next: change === CHANGE.most ? Math.max(wanted, taken * change) : taken * change };
}

const bounded = ({ minStep = 0, maxStep = Number.POSITIVE_INFINITY }: IntegratorSettings, step: number): number =>
  clamp(step, minStep, maxStep);
