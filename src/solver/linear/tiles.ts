/**
 * Runs the graphs of a network of local units tile by tile, each run of samples with just the units that reach it.
 * The graphs are stated once, for any number of units, and compiled for a few sizes that tiles are padded to.
 */
import type { Kernel, LeastSquares } from "../../backend/backend.ts";
import { slice, sum } from "../../graph/build.ts";
import type { Inputs } from "../../graph/interpret.ts";
import type { Axis, Node } from "../../graph/node.ts";
import { fold, withArgs } from "../../graph/walk.ts";
import type { Kernels } from "../context.ts";

export interface Tile {
  readonly first: number;
  readonly count: number;
  /** Ascending. */
  readonly units: readonly number[];
}

/** Every vector among the inputs is made of blocks with one entry for each of the `units`. */
export interface Tiling {
  readonly units: number;
  readonly tiles: readonly Tile[];
}

/** A call costs about as much as this many pairs of a sample and a unit. */
const CALL_COST = 6000;

/** Sizes double at first, where compiling is the cost, and grow slowly later, where the padding is. */
export function capacityFor(units: number, least = 64): number {
  let capacity = least;
  while (capacity < units) capacity = 4 * Math.ceil((capacity * (capacity < 128 ? 2 : 2 ** 0.25)) / 4);
  return capacity;
}

/** Joins neighbouring tiles wherever one call is cheaper than two. */
export function joinTiles(tiles: readonly Tile[]): Tile[] {
  const cost = ({ count, units }: Tile): number => CALL_COST + count * capacityFor(units.length);
  const joined: Tile[] = [];
  for (const tile of tiles) {
    const last = joined.at(-1);
    const both = last && { first: last.first, count: last.count + tile.count, units: union(last.units, tile.units) };
    if (last && both && cost(both) <= cost(last) + cost(tile)) joined[joined.length - 1] = both;
    else joined.push(tile);
  }
  return joined;
}

function union(a: readonly number[], b: readonly number[]): number[] {
  const all: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    const first = i < a.length ? a[i] : b[j];
    const next = j < b.length ? Math.min(first, b[j]) : first;
    all.push(next);
    if (i < a.length && a[i] === next) i++;
    if (j < b.length && b[j] === next) j++;
  }
  return all;
}

/** The same graphs for another number of units. */
export function resized(roots: readonly Node[], from: Axis, size: number): Node[] {
  const axis = { name: from.name, size };
  return fold<Node>(roots, (node, args) => {
    if (node.op === "slice") return slice(node.name, (node.offset / from.size) * size, [axis]);
    return node.op === "sum" ? sum(axis, args[0]) : withArgs(node, args);
  });
}

export function resizedSystem({ size, rows }: LeastSquares, from: Axis, units: number): LeastSquares {
  const scaled = (index: number): number => (index / from.size) * units;
  const axes = [{ name: from.name, size: units }];
  return {
    size: scaled(size),
    rows: rows.map(({ jacobian, target }) => {
      const [newTarget, ...values] = resized([target, ...jacobian.map(({ value }) => value)], from, units);
      return {
        target: newTarget,
        jacobian: jacobian.map(({ offset }, k) => ({ offset: scaled(offset), axes, value: values[k] })),
      };
    }),
  };
}

/** Hands each tile's result to `collect`, with the size that the tile was padded to. */
export type TiledKernel<Result> = (
  inputs: Inputs,
  tiling: Tiling,
  collect: (result: Result, tile: Tile, capacity: number) => void,
) => Promise<void>;

export function tiled<Result>(
  kernels: Kernels,
  compile: (capacity: number) => Kernel<Result>,
  padded = capacityFor,
): TiledKernel<Result> {
  const compiled = new Map<number, Kernel<Result>["run"]>();
  return async (inputs, { units, tiles }, collect) => {
    for (const tile of tiles) {
      const capacity = padded(tile.units.length);
      const run = compiled.get(capacity) ?? kernels.lazily(() => compile(capacity));
      compiled.set(capacity, run);
      collect(await run(inputsOfTile(inputs, tile, units, capacity)), tile, capacity);
    }
  };
}

/** Padding is all zeros, which makes a unit with no coefficient. */
function inputsOfTile(inputs: Inputs, { first, count, units }: Tile, all: number, capacity: number): Inputs {
  const columns: Record<string, Float64Array> = {};
  for (const name in inputs.columns) columns[name] = inputs.columns[name].subarray(first, first + count);
  const vectors: Record<string, Float64Array> = {};
  for (const name in inputs.vectors) {
    const whole = inputs.vectors[name];
    const part = new Float64Array((whole.length / all) * capacity);
    for (let from = 0, to = 0; from < whole.length; from += all, to += capacity) {
      for (let k = 0; k < units.length; k++) part[to + k] = whole[from + units[k]];
    }
    vectors[name] = part;
  }
  return { count, columns, vectors, scalars: inputs.scalars };
}

/** For graphs that have no axis left. */
export function tiledEvaluator(
  kernels: Kernels,
  axis: Axis,
  outputs: readonly Node[],
): (inputs: Inputs, tiling: Tiling) => Promise<Float64Array[]> {
  const run = tiled(kernels, (capacity) => kernels.backend.evaluator(resized(outputs, axis, capacity)));
  return async (inputs, tiling) => {
    const results = outputs.map(() => new Float64Array(inputs.count));
    await run(inputs, tiling, (parts, { first }) => {
      for (let k = 0; k < parts.length; k++) results[k].set(parts[k], first);
    });
    return results;
  };
}
