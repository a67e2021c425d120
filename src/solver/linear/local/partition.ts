/** Cuts any set of samples into tiles that few units reach, by halving boxes for as long as that saves work. */
import { coordinateName } from "../../../graph/build.ts";
import type { Inputs } from "../../../graph/interpret.ts";
import type { Bounds } from "../../../problem/domain/box.ts";
import type { Support } from "../../network/support.ts";
import type { Tile } from "../tiles.ts";

/** Scattering a tile's matrix costs as much as so many of its samples. */
const OVERHEAD_SAMPLES = 60;

export interface Partition {
  /** The samples, tile by tile. */
  readonly order: Int32Array;
  readonly tiles: readonly Tile[];
  /** In products of two units at one sample. */
  readonly cost: number;
}

/** A tile costs the square of its size, so the sizes that are compiled lie close together. */
export function paddedSize(units: number): number {
  const grain = 2 ** Math.max(2, Math.floor(Math.log2(units)) - 4);
  return Math.max(grain, grain * Math.ceil(units / grain));
}

export const costOf = (samples: number, units: number): number => (samples + OVERHEAD_SAMPLES) * units ** 2;

/** `units` lists all of them, in the order that each tile is to keep. `reach` is in standard deviations. */
export function partition(inputs: Inputs, support: Support, units: readonly number[], reach: number): Partition {
  const points = Array.from(
    { length: support.dimension },
    (_, i) => inputs.columns?.[coordinateName(i)] as Float64Array,
  );
  const order = Int32Array.from({ length: inputs.count }, (_, s) => s);

  function boxOf(first: number, end: number): Bounds {
    const [lower, upper] = [Infinity, -Infinity].map((start) => points.map(() => start));
    points.forEach((x, i) => {
      for (let s = first; s < end; s++) {
        lower[i] = Math.min(lower[i], x[order[s]]);
        upper[i] = Math.max(upper[i], x[order[s]]);
      }
    });
    return { lower, upper };
  }

  /** Puts the samples in the lower half of the box's longest side first, and returns where the others start. */
  function halve(first: number, end: number, { lower, upper }: Bounds): number {
    const sides = lower.map((low, i) => upper[i] - low);
    const axis = sides.indexOf(Math.max(...sides));
    const [x, middle] = [points[axis], lower[axis] + sides[axis] / 2];
    let split = first;
    for (let s = first; s < end; s++) {
      const sample = order[s];
      if (x[sample] >= middle) continue;
      order[s] = order[split];
      order[split++] = sample;
    }
    return split;
  }

  function cut(first: number, end: number, candidates: readonly number[]): Omit<Partition, "order"> {
    const box = boxOf(first, end);
    const near = support.near(candidates, box, reach);
    const count = end - first;
    const whole = { tiles: [{ first, count, units: near }], cost: costOf(count, paddedSize(near.length)) };
    const split = count > 2 * OVERHEAD_SAMPLES ? halve(first, end, box) : first;
    if (split === first || split === end) return whole;
    const [below, above] = [cut(first, split, near), cut(split, end, near)];
    const cost = below.cost + above.cost;
    return cost < whole.cost ? { tiles: [...below.tiles, ...above.tiles], cost } : whole;
  }

  return { order, ...cut(0, inputs.count, units) };
}

export function reordered(inputs: Inputs, order: Int32Array): Inputs {
  const columns: Record<string, Float64Array> = {};
  for (const [name, values] of Object.entries(inputs.columns ?? {})) {
    const own = new Float64Array(order.length);
    for (let s = 0; s < order.length; s++) own[s] = values[order[s]];
    columns[name] = own;
  }
  return { ...inputs, columns };
}
