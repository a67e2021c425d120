/** Tells a blow-up in finite time by a norm that grows ever faster, long before the steps collapse. */
import type { Scales, Surge } from "./state.ts";

/**
 * The factors by which the rate and the norm must have grown in one surge, and the least rate, in e-folds over the run.
 * Exponential growth keeps its rate, and a pulse or an ignition that levels off grows less.
 */
const BLOW_UP = { rate: 100, norm: 30, folds: 1000 };
/** From here on, a larger error is the blow-up's doing, and no finer run would mend it. */
const ONSET = { rate: 10, folds: 30 };

/** The largest relative rate at which a field's norm has risen beyond its earlier sizes. */
export function growthRate(before: Scales, after: Scales, step: number): number {
  const rates = after.largest.map((norm, k) => (before.largest[k] > 0 ? Math.log(norm / before.largest[k]) / step : 0));
  return Math.max(0, ...rates);
}

/** A surge lasts until the rate falls to half of its highest. */
export function nextSurge(surge: Surge | null, rate: number, step: number): Surge | null {
  if (!(rate > 0)) return null;
  if (!surge || rate < surge.rate / 2) return { rate, firstRate: rate, folds: 0 };
  // The rate counts from when the norm had begun to grow in earnest.
  const firstRate = surge.folds < 0.1 ? rate : surge.firstRate;
  return { rate: Math.max(rate, surge.rate), firstRate, folds: surge.folds + rate * step };
}

export const isSurging = (surge: Surge | null, span: number): boolean =>
  surge !== null && surge.rate > ONSET.rate * surge.firstRate && surge.rate * span > ONSET.folds;

export const blowsUp = (surge: Surge | null, span: number): boolean =>
  surge !== null &&
  surge.rate > BLOW_UP.rate * surge.firstRate &&
  surge.rate * span > BLOW_UP.folds &&
  surge.folds > Math.log(BLOW_UP.norm);
