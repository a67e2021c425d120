/** Functions of one variable, as tables. */
import { rangeOf } from "./sample-statistics.ts";

export interface Curve {
  /** Increasing. */
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** Equally spaced, from `first` to `last`. */
export function evenlySpaced(first: number, last: number, count: number): Float64Array {
  return new Float64Array(count).map((_, k) => (k === count - 1 ? last : first + ((last - first) * k) / (count - 1)));
}

/** The last index whose value is at most `position`, or 0. */
export function intervalAt(sorted: ArrayLike<number>, position: number): number {
  let [low, high] = [0, sorted.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= position) low = middle;
    else high = middle;
  }
  return low;
}

/** Linear between the nodes and for one more interval at each end; zero beyond. */
export function curveValues({ x, y }: Curve, positions: Float64Array): Float64Array {
  return positions.map((position) => {
    const k = Math.min(intervalAt(x, position), x.length - 2);
    const share = (position - x[k]) / (x[k + 1] - x[k]);
    return share < -1 || share > 2 ? 0 : y[k] + share * (y[k + 1] - y[k]);
  });
}

/** The density of weighted samples, each shared between its two nearest of `nodes` equally spaced nodes. */
export function histogram(samples: Float64Array, weights: Float64Array, nodes: number): Curve {
  const [lower, upper] = rangeOf(samples);
  const spacing = (upper - lower) / (nodes - 1);
  const y = new Float64Array(nodes);
  for (let s = 0; s < samples.length; s++) {
    const position = (samples[s] - lower) / spacing;
    const k = Math.min(Math.floor(position), nodes - 2);
    y[k] += (weights[s] / spacing) * (k + 1 - position);
    y[k + 1] += (weights[s] / spacing) * (position - k);
  }
  // The end nodes collect from one side only.
  y[0] *= 2;
  y[nodes - 1] *= 2;
  return { x: evenlySpaced(lower, upper, nodes), y };
}
