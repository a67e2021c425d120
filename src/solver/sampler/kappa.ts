import type { GalerkinSettings } from "../method.ts";

/**
 * A κ that keeps importance weights tame. The integrand is about U (Kullback-Leibler) or U² (Lebesgue) times a
 * polynomial, and the extra width that covers the polynomial is shared among the dimensions.
 */
export function suitableKappa(dimension: number, metric: GalerkinSettings["metric"]): number {
  const variance = metric === "l2" ? 0.5 + 3.5 / dimension : 1 + 3.5 / dimension;
  return Number(Math.sqrt(variance).toPrecision(3));
}
