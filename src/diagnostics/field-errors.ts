/** Each field's error on its own scale, which is what a tolerance bounds. The parts of a complex field count as one. */
import type { Problem } from "../problem/problem.ts";
import { NEGLIGIBLE_FIELD, PASSING } from "../solver/galerkin/size.ts";
import { type Distance, together } from "./distance.ts";

/** Plain JSON. */
export interface FieldError {
  readonly field: string;
  readonly error: number;
  /** The largest norm that the reference has had. The present one may be passing through zero. */
  readonly largest: number;
  readonly fromZero: boolean;
}

/** A field that starts this much smaller than another is a zero, written as a formula. */
const ROUNDING = 1e-15;

/** `before` is the result for the last saved time. A field that starts at zero counts with the size that it is about to have. */
export function fieldErrors(
  { fields, time }: Problem,
  t: number,
  distances: readonly Distance[],
  before: readonly FieldError[] = [],
): FieldError[] {
  const names = fields.map(({ name, complex }) => complex?.name ?? name);
  const whole = Math.max(together(distances).size, ...before.map(({ largest }) => largest));
  const growth = Math.max(1, (PASSING.time * (time.end - time.start)) / (t - time.start));
  return [...new Set(names)].map((field, k) => {
    const { gap, size } = together(distances.filter((_, other) => names[other] === field));
    const largest = Math.max(size, before[k]?.largest ?? 0);
    const fromZero = before[k]?.fromZero ?? (t === time.start && size <= ROUNDING * whole);
    const error = gap / (fromZero ? Math.max(growth * largest, NEGLIGIBLE_FIELD * whole) : largest);
    return { field, error: Number.isFinite(error) ? error : 0, largest, fromZero };
  });
}
