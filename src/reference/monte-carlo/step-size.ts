/** Chooses the time step from a pilot: a few paths, run with the step and with half of it on the same noise. */
import type { Points } from "../../graph/interpret.ts";
import { addScaled } from "../../maths/extrapolation.ts";
import { fillNormal } from "../../maths/fast-normal.ts";
import { randomStream } from "../../maths/random.ts";
import { total } from "../../maths/sample-statistics.ts";
import { dot } from "../../maths/vector.ts";
import { REFERENCE_SEED, type ReferenceContext } from "../reference.ts";
import type { Stepper } from "./stepper.ts";

export const PILOT_PATHS = 512;
const STEPS = { least: 100, most: 100_000 };
/** Variances are allowed this many times the bias of means; their sampling error is larger too. */
const VARIANCE_ALLOWANCE = 10;

/** How many equal steps of at most `step` cross an interval. */
export const stepsAcross = (length: number, step: number): number => Math.max(1, Math.ceil(length / step - 1e-9));

export async function chooseStep(
  context: ReferenceContext,
  stepper: Stepper,
  start: Points,
  tolerance: number,
): Promise<{ step: number; bias: number }> {
  const { times } = context;
  const span = times[times.length - 1] - times[0];
  const pilot = start.map((x) => x.subarray(0, PILOT_PATHS));
  for (let steps = STEPS.least; ; ) {
    context.monitor.progress("reference", 0, `trying a Monte Carlo step of ${(span / steps).toPrecision(2)}`);
    const bias = await estimateBias(context, stepper, pilot, span / steps);
    if (bias <= tolerance || steps >= STEPS.most) return { step: span / steps, bias };
    const needed = Number.isFinite(bias) ? 1.1 * (bias / tolerance) ** (1 / stepper.order) : 4;
    steps = Math.min(STEPS.most, STEPS.least * Math.ceil((Math.min(needed, 16) * steps) / STEPS.least));
  }
}

/** The relative bias of means and variances, averaged over coordinates and times. */
async function estimateBias(
  { times, monitor }: ReferenceContext,
  stepper: Stepper,
  start: Points,
  step: number,
): Promise<number> {
  const random = randomStream(REFERENCE_SEED, "pilot");
  const [first, second, both] = [0, 1, 2].map(() => start.map((x) => new Float64Array(x.length)));
  let [coarse, fine] = [start, start];
  let gap = 0;
  for (let k = 1; k < times.length && Number.isFinite(gap); k++) {
    const count = stepsAcross(times[k] - times[k - 1], step);
    const h = (times[k] - times[k - 1]) / count;
    for (let n = 0; n < count; n++) {
      both.forEach((sum, i) => {
        sum.fill(0);
        for (const noise of [first[i], second[i]]) {
          fillNormal(noise, random);
          addScaled(sum, Math.SQRT1_2, noise);
        }
      });
      const t = times[k - 1] + n * h;
      coarse = await stepper.step(coarse, both, t, h);
      fine = await stepper.step(await stepper.step(fine, first, t, h / 2), second, t + h / 2, h / 2);
      await monitor.pulse();
    }
    gap += fine.reduce((sum, x, i) => sum + momentGap(coarse[i], x), 0) / fine.length;
  }
  return gap / (times.length - 1) / (1 - 2 ** -stepper.order);
}

/** What exceeds the pilot's own noise, which a few paths that part at a barrier would otherwise dominate. */
function momentGap(coarse: Float64Array, fine: Float64Array): number {
  const mean = total(fine) / fine.length;
  const squares = fine.map((x) => (x - mean) ** 2);
  const variance = total(squares) / fine.length;
  const meanGap = significantMean(coarse.map((x, s) => x - fine[s])) / Math.max(Math.abs(mean), Math.sqrt(variance));
  const varianceGap = significantMean(coarse.map((x, s) => (x - mean) ** 2 - squares[s])) / variance;
  const hasDiverged = !(dot(coarse, coarse) < 2 * dot(fine, fine));
  return hasDiverged ? Number.POSITIVE_INFINITY : Math.max(meanGap, varianceGap / VARIANCE_ALLOWANCE);
}

function significantMean(values: Float64Array): number {
  const mean = total(values) / values.length;
  const meanSquare = dot(values, values) / values.length;
  return Math.max(0, Math.abs(mean) - 2 * Math.sqrt(Math.max(0, meanSquare - mean ** 2) / values.length));
}
