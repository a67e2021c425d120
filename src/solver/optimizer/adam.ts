import type { Objective } from "./objective.ts";

const MOMENTUM = 0.9;
const AVERAGING = 0.999;

export interface AdamSchedule {
  readonly iterations: number;
  readonly learningRate: number;
}

/** Adam with a learning rate that falls to zero along a half cosine. Returns the best point that it saw. */
export async function adam(
  objective: Objective,
  start: Float64Array,
  { iterations, learningRate }: AdamSchedule,
): Promise<Float64Array> {
  const x = start.slice();
  const [mean, meanSquare] = [new Float64Array(x.length), new Float64Array(x.length)];
  let best = { x: start, cost: Number.POSITIVE_INFINITY };
  for (let k = 1; k <= iterations; k++) {
    const { vector: downhill, targetSquare: cost } = await objective.linearize(x);
    if (cost < best.cost) best = { x: x.slice(), cost };
    const rate = (learningRate * (1 + Math.cos((Math.PI * (k - 1)) / iterations))) / 2;
    downhill.forEach((slope, i) => {
      mean[i] += (1 - MOMENTUM) * (slope - mean[i]);
      meanSquare[i] += (1 - AVERAGING) * (slope * slope - meanSquare[i]);
      const spread = Math.sqrt(meanSquare[i] / (1 - AVERAGING ** k));
      if (spread > 0) x[i] += (rate * mean[i]) / (1 - MOMENTUM ** k) / spread;
    });
  }
  return best.x;
}
