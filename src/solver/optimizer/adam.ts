import { Memo } from "../memo.ts";
import type { Objective } from "./objective.ts";

/** β₁ and β₂ of Kingma and Ba (2015). */
const [FIRST_DECAY, SECOND_DECAY] = [0.9, 0.999];

export interface AdamSchedule {
  readonly iterations: number;
  readonly learningRate: number;
}

interface Iterate {
  readonly done: number;
  readonly x: Float64Array;
  readonly mean: Float64Array;
  readonly meanSquare: Float64Array;
  readonly best: { readonly x: Float64Array; readonly cost: number };
}

/** Adam with a learning rate that falls to zero along a half cosine. Returns the best point that it saw. */
export async function adam(
  objective: Objective,
  start: Float64Array,
  { iterations, learningRate }: AdamSchedule,
  memo: Memo = new Memo(),
): Promise<Float64Array> {
  const zeros = new Float64Array(start.length);
  const unseen = { x: start, cost: Number.POSITIVE_INFINITY };
  let at = memo.recall<Iterate>() ?? { done: 0, x: start, mean: zeros, meanSquare: zeros, best: unseen };
  for (let k = at.done + 1; k <= iterations; k++) {
    const { vector: downhill, targetSquare: cost } = await objective.linearize(at.x);
    const rate = (learningRate * (1 + Math.cos((Math.PI * (k - 1)) / iterations))) / 2;
    const [x, mean, meanSquare] = [at.x.slice(), at.mean.slice(), at.meanSquare.slice()];
    downhill.forEach((slope, i) => {
      mean[i] += (1 - FIRST_DECAY) * (slope - mean[i]);
      meanSquare[i] += (1 - SECOND_DECAY) * (slope * slope - meanSquare[i]);
      const spread = Math.sqrt(meanSquare[i] / (1 - SECOND_DECAY ** k));
      if (spread > 0) x[i] += (rate * mean[i]) / (1 - FIRST_DECAY ** k) / spread;
    });
    at = memo.note<Iterate>({ done: k, x, mean, meanSquare, best: cost < at.best.cost ? { x: at.x, cost } : at.best });
  }
  return at.best.x;
}
