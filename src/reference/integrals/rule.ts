import type { Points } from "../../graph/interpret.ts";
import type { Random } from "../../maths/random.ts";
import { effectiveCount, rangeOf } from "../../maths/sample-statistics.ts";
import type { Bounds } from "../../problem/problem.ts";
import type { Profile } from "../profile.ts";

export interface GridAxis {
  readonly nodes: Float64Array;
  readonly widths: Float64Array;
}

/** ∫ f dx ≈ Σ f(point) exp(logWeight). */
export interface Rule {
  readonly points: Points;
  readonly logWeights: Float64Array;
  /** Of a grid, whose first coordinate varies slowest. */
  readonly axes?: readonly GridAxis[];
}

export interface RuleRequest {
  readonly dimension: number;
  /** Left out, the integral is over all space. */
  readonly region?: Bounds;
  /** The rule resolves each of them, and so their differences. */
  readonly profiles: readonly Profile[];
  /** Whether the integrands are the profiles or their squares. */
  readonly power: 1 | 2;
  readonly random: Random;
}

/**
 * Weights of at most one, raised to the largest power 2⁻ᵏ that leaves them worth `wanted` samples. A proposal that is
 * fitted to these moves toward its target without collapsing onto the few best samples.
 */
export function temper(sizes: Float64Array, wanted: number): { weights: Float64Array; isTempered: boolean } {
  const [, largest] = rangeOf(sizes);
  let weights = sizes.map((size) => (largest > 0 ? size / largest : 0));
  let roots = 0;
  for (; roots < 10 && !(effectiveCount(weights) >= wanted); roots++) weights = weights.map(Math.sqrt);
  return { weights, isTempered: roots > 0 };
}
