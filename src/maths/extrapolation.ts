/**
 * Adaptive ODE integration by Richardson extrapolation: a simple scheme crosses a step with more and more substeps,
 * and the results are extrapolated to a substep of zero. The order rises until the step meets the tolerance.
 */
import { dot } from "./vector.ts";

/** Crosses one step, of signed `length`, in `count` substeps. */
export type Sweep = (length: number, count: number) => Promise<Float64Array>;

export interface Scheme {
  readonly substeps: readonly number[];
  /** The scheme's error is a series in this power of the substep. */
  readonly power: 1 | 2;
  startAt(t: number, y: Float64Array): Promise<Sweep>;
}

/** Updated as the integration goes, so that it can be carried from one interval to the next. */
export interface StepControl {
  /** Per step, relative to the root mean square of the state or to `scale`, whichever is larger. */
  readonly tolerance: number;
  readonly scale: number;
  step: number;
  /** Steps that may still be tried. */
  attempts: number;
}

export type Slope = (t: number, y: Float64Array) => Promise<Float64Array>;

/** Gragg's explicit midpoint rule, which reaches order 14. */
export function midpointScheme(slope: Slope): Scheme {
  return {
    substeps: [2, 4, 6, 8, 10, 12, 14],
    power: 2,
    async startAt(t: number, y: Float64Array): Promise<Sweep> {
      const first = await slope(t, y);
      return async (length, count) => {
        const h = length / count;
        let [previous, current] = [y.slice(), y.slice()];
        addScaled(current, h, first);
        for (let k = 1; k < count; k++) {
          addScaled(previous, 2 * h, await slope(t + k * h, current));
          [previous, current] = [current, previous];
        }
        return current;
      };
    },
  };
}

export function addScaled(target: Float64Array, factor: number, values: Float64Array): void {
  for (let s = 0; s < target.length; s++) target[s] += factor * values[s];
}

/** Goes forward or backward in time. Undefined if the attempts run out or the step collapses. */
export async function integrate(
  scheme: Scheme,
  start: Float64Array,
  [from, to]: readonly [number, number],
  control: StepControl,
): Promise<Float64Array | undefined> {
  let [t, y] = [from, start];
  while (t !== to) {
    const pieces = Math.max(1, Math.ceil(Math.abs(to - t) / control.step));
    const length = (to - t) / pieces;
    if (control.attempts-- <= 0 || t + length === t) return undefined;
    const { result, growth } = await attempt(scheme, await scheme.startAt(t, y), y, length, control);
    control.step = Math.abs(length) * growth;
    if (result) [t, y] = [pieces === 1 ? to : t + length, result];
  }
  return y;
}

async function attempt(
  { substeps, power }: Scheme,
  sweep: Sweep,
  y: Float64Array,
  length: number,
  { tolerance, scale }: StepControl,
): Promise<{ result?: Float64Array; growth: number }> {
  const table: Float64Array[] = [];
  const size = Math.max(dot(y, y), y.length * scale ** 2, Number.MIN_VALUE);
  let growth = 0;
  for (const [row, count] of substeps.entries()) {
    // Neville's recurrence in place: table[0] ends as the best value and table[1] as the next best.
    table.push(await sweep(length, count));
    let change = 0;
    for (let k = row - 1; k >= 0; k--) {
      const [coarse, fine] = [table[k], table[k + 1]];
      const weight = 1 / ((count / substeps[k]) ** power - 1);
      change = 0;
      for (let s = 0; s < y.length; s++) {
        const correction = weight * (fine[s] - coarse[s]);
        coarse[s] = fine[s] + correction;
        change += correction * correction;
      }
    }
    if (row < 2) continue;
    const error = Math.sqrt(change / Math.max(size, dot(table[0], table[0]))) / tolerance;
    if (!(error < Number.POSITIVE_INFINITY)) return { growth: 0.25 };
    growth = Math.min(4, Math.max(0.1, 0.85 * error ** (-1 / (power * row + 1))));
    const hasSpareOrder = row < substeps.length - 1;
    if (error <= 1) return { result: table[0], growth: hasSpareOrder ? Math.max(growth, 1.3) : growth };
  }
  return { growth };
}
