/**
 * Rejection control (Liu, Chen and Wong 1998). In many dimensions most samples of a widened mixture carry next to no
 * weight, yet each costs as much as any other. A sample's importance ℓ is its share of each unit's squared norm, summed
 * over the units, so a faint unit counts like a strong one. One with ℓ < τ is kept with the probability ℓ/τ, and then
 * counts τ/ℓ times. M and F keep their means.
 */
import { column, mul, ONE, slice, square, sum } from "../../graph/build.ts";
import { total } from "../../maths/sample-statistics.ts";
import type { Model } from "../model.ts";
import { countEntries } from "../network/layout.ts";
import type { Instant } from "../sampler/sampler.ts";
import { movingBlocks, WEIGHT } from "./equations.ts";
import { inputsOf, type Samples } from "./measure.ts";

/** The samples below τ hold at most this share of all importance. They add a few percent to a step's variance then. */
const LIGHT_SHARE = 0.1;
/** So many samples stay for each unknown, which also leaves every unit that many for each of its own. */
const SAMPLES_PER_UNKNOWN = 4;
/** With fewer unknowns, weighing a sample costs about as much as using it. */
const FEWEST_UNKNOWNS = 100;

export type Thinning = (samples: Samples, instant: Instant) => Promise<Samples>;

export function compileThinning(model: Model): Thinning {
  const { method, network, backend, kernels } = model;
  const size = countEntries(movingBlocks(model));
  const fewest = SAMPLES_PER_UNKNOWN * size;
  // A device would compile its kernels anew for each number of samples.
  if (method.sampler.type !== "mixture" || size < FEWEST_UNKNOWNS || backend.host) return async (samples) => samples;

  const squares = square(mul(column(WEIGHT), network.components));
  const { axes } = squares;
  const norms = kernels.lazily(() =>
    backend.projector({ size: axes[0].size, rows: [{ jacobian: [{ offset: 0, axes, value: squares }], target: ONE }] }),
  );
  const importances = kernels.evaluator(() => [sum(axes[0], mul(slice("scales", 0, axes), squares))]);

  return async (samples, instant) => {
    if (samples.count < 2 * fewest) return samples;
    const { vector } = await norms(inputsOf(samples, instant));
    if (!vector.every((norm) => norm > 0 && norm < Infinity)) return samples;
    const [importance] = await importances(
      inputsOf(samples, instant, { vectors: { scales: vector.map((n) => 1 / n) } }),
    );
    return thinned(samples, importance, thresholdFor(importance, fewest));
  };
}

/** The largest τ that is allowed, to a tenth, and no more than the mean. */
function thresholdFor(importance: Float64Array, fewest: number): number {
  const whole = total(importance);
  for (let threshold = whole / importance.length; ; threshold *= 0.9) {
    let light = 0;
    let heavy = 0;
    for (let s = 0; s < importance.length; s++) {
      if (importance[s] < threshold) light += importance[s];
      else heavy++;
    }
    if (light <= LIGHT_SHARE * whole && heavy + light / threshold >= fewest) return threshold;
    if (!(light > 0)) return threshold;
  }
}

/** By systematic sampling: a sample is kept whenever the probabilities so far pass a whole number. */
function thinned(samples: Samples, importance: Float64Array, threshold: number): Samples {
  const kept: number[] = [];
  for (let s = 0, due = 0.5; s < importance.length; s++) {
    due += Math.min(1, importance[s] / threshold);
    if (due < 1) continue;
    kept.push(s);
    due--;
  }
  const columns: Record<string, Float64Array> = {};
  for (const [name, values] of Object.entries(samples.columns)) {
    const own = new Float64Array(kept.length);
    for (let k = 0; k < kept.length; k++) own[k] = values[kept[k]];
    columns[name] = own;
  }
  const weights = columns[WEIGHT];
  for (let k = 0; k < kept.length; k++) weights[k] *= Math.sqrt(Math.max(1, threshold / importance[kept[k]]));
  return { ...samples, count: kept.length, columns };
}
