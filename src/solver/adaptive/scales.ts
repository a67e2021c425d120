/** The size that each field's errors are relative to. */
import { euclideanNorm } from "../../maths/sample-statistics.ts";
import { dot } from "../../maths/vector.ts";
import type { Problem } from "../../problem/problem.ts";
import { FADED, NEGLIGIBLE_FIELD, PASSING } from "../galerkin/size.ts";
import type { Scales } from "./state.ts";

/** A field that starts this much smaller than another is a zero that was written as a formula. */
const ROUNDING = 1e-15;

/** A background up to this many times the variation is part of the solution as anyone sees it. */
const BACKGROUND = 2;
/** A thin layer has next to no norm, so it counts as a variation of this share of its height. */
const PEAK = 0.25;
/** Against less variation than this share of its norm, a field is a constant, and is measured by that share. */
export const FLAT = 1e-3;
/** Errors in the mean outlast a variation that dies away, so it still counts with this share of its largest size. */
const OUTLASTED = 0.25;

/**
 * A field's norm without its mean, so that a small change on a large background is resolved. `values` are weighted by
 * `weight`, times a common factor, which `largest` has too.
 */
export function variationOf(values: Float64Array, weight: Float64Array, largest = 0): number {
  const volume = dot(weight, weight);
  const mean = dot(values, weight) / volume;
  let [square, farthest] = [0, 0];
  for (let s = 0; s < values.length; s++) {
    const deviation = Math.abs(values[s] - mean * weight[s]);
    square += deviation ** 2;
    if (deviation > farthest * weight[s]) farthest = deviation / weight[s];
  }
  const whole = euclideanNorm(values);
  const varying = Math.max(BACKGROUND * Math.sqrt(square), PEAK * farthest * Math.sqrt(volume));
  return Math.min(whole, Math.max(varying, FLAT * whole, OUTLASTED * largest));
}

/** The two parts of a complex field have one size. */
function joined({ fields }: Problem, norms: readonly number[]): number[] {
  return fields.map(({ complex }, k) =>
    complex ? Math.hypot(...norms.filter((_, other) => fields[other].complex?.name === complex.name)) : norms[k],
  );
}

/**
 * A field's scale is its norm, but a relative error means nothing near zero. So a field that passes through zero or
 * starts there counts with the size that it is about to have, and one that has faded is followed absolutely.
 * `before` are the scales of a `step` ago.
 */
export function scalesOf(
  problem: Problem,
  t: number,
  valueNorms: readonly number[],
  rhsNorms: readonly number[],
  before?: Scales,
  step = 0,
): Scales {
  const { time } = problem;
  const [norms, rates] = [joined(problem, valueNorms), joined(problem, rhsNorms)];
  const soon = PASSING.time * (time.end - time.start);
  const largest = norms.map((norm, k) => Math.max(norm, before?.largest[k] ?? 0));
  const fromZero = before?.fromZero ?? norms.map((norm) => norm <= ROUNDING * Math.max(...norms));
  const since = largest.some(Boolean) ? (before?.since ?? t) : t;
  const age = t - since;
  // A source makes a norm grow in proportion to its age, and a hot wall as the fourth root; the last step tells which.
  const extrapolated = (k: number): number => {
    if (!(age > 0 && step > 0)) return largest[k] > 0 ? 0 : Number.POSITIVE_INFINITY;
    const power = Math.log(largest[k] / (before?.largest[k] ?? 0)) / -Math.log1p(-Math.min(1, step / age));
    return largest[k] * (soon / age) ** (Number.isNaN(power) ? 1 : Math.min(1, power));
  };
  const own = norms.map((norm, k) => {
    const coming = Math.max(largest[k], fromZero[k] ? extrapolated(k) : 0);
    return Math.max(norm, Math.min(soon * rates[k], coming), FADED * largest[k]);
  });
  // With no field to compare with, any scale will do.
  const whole = Math.max(...own) || 1;
  const floored = (scale: number, k: number): number =>
    fromZero[k] || scale === 0 ? Math.max(scale, NEGLIGIBLE_FIELD * whole) : scale;
  return { current: own.map(floored), largest, fromZero, since };
}
