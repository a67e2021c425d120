/** What the paths say of the error at the focus. */
import { average } from "../../maths/vector.ts";
import type { Expectation } from "./expectation.ts";

/** The sampling error is this many standard errors. */
export const CONFIDENCE = 2;
/** The share of the paths' first-order bias that is taken to be left after its removal. */
const HIGHER_ORDERS = 0.25;

/** All are absolute. */
interface Verdict {
  /** What to take off U, and ‖U‖ after that. */
  readonly shift: number;
  readonly size: number;
  /** The error that is then known to be left, and the bias of the paths themselves. */
  readonly left: number;
  readonly bias: number;
  /** What the paths' noise may hide: of the error's variation over the focus, and in all. */
  readonly unresolved: number;
  readonly noise: number;
}

/**
 * `values` are U at the starts, and `share` is how much of the error's variation between them counts. Only a network
 * with a constant can shed the mean error.
 */
export function judge(found: Expectation, values: Float64Array, hasConstant: boolean, share: number): Verdict {
  const { mean, standardError, stepBias, lost } = found;
  const { value, standardError: doubt } = found.startVariance;
  const variance = { value: share ** 2 * value, standardError: share ** 2 * doubt };
  const shift = hasConstant ? mean : 0;
  const size = Math.sqrt(average(values.map((value) => (value - shift) ** 2)));
  const left = Math.sqrt((mean - shift) ** 2 + variance.value);
  const beyond = (square: number): number => Math.sqrt(left ** 2 + square) - left;
  return {
    shift,
    size,
    left,
    bias: HIGHER_ORDERS * Math.abs(stepBias) + lost * size,
    unresolved: beyond(variance.standardError),
    noise: beyond(variance.standardError + (CONFIDENCE * standardError) ** 2),
  };
}
