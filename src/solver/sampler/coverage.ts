import { effectiveCount } from "../../maths/sample-statistics.ts";
import { largestMagnitude } from "../../maths/vector.ts";

/** With less, a few hundred samples would have only a handful that count. */
const USEFUL_SHARE = 0.01;

/** Whether a function with these values at uniform points can be integrated from them: enough of the points count. */
export function showsUp(values: Float64Array): boolean {
  const peak = largestMagnitude(values);
  const squares = values.map((value) => (value / peak) ** 2);
  return peak === 0 || effectiveCount(squares) >= USEFUL_SHARE * values.length;
}
