/**
 * The running sum of A·Aᵀ over blocks of samples, for a matrix A that comes in panels of rows.
 *
 * Each row is divided by 2^level, about its norm, so no product leaves float32's range. It is then split into a coarse
 * part H, on a grid so wide that float32 forms H·Hᵀ exactly, and a small remainder L. Only the terms with L are
 * rounded. The sum is kept in two float32 parts, so adding a block loses nothing either.
 */
import type { Tensor, Tf } from "./device.ts";

/** The rows entries × exp(exponents), of shapes [rows, samples] and [rows, 1]. */
export interface Panel {
  readonly entries: Tensor;
  readonly exponents: Tensor;
}

/** The matrix high + low. */
type Tile = { readonly high: Tensor; readonly low: Tensor };

export type Gram = {
  /** One [rows, 1] for each panel. */
  readonly levels: Tensor[];
  /** One for each of `panelPairs`. */
  readonly tiles: Tile[];
};

/** The most copies of A that `accumulate` holds at once. */
export const GRAM_COPIES = 6;

/** Stands in for the largest entry of a row of zeros. */
const SMALLEST_PEAK = 1e-30;
/** On this grid, the products of rows of norm below 1 and all their partial sums have at most 24 bits. */
const COARSE_GRID = 2 ** -12;
/** On this grid, no product is denormal, which would be many times slower. */
const FINE_GRID = 2 ** -60;

export function panelPairs(panels: number): [number, number][] {
  const pairs: [number, number][] = [];
  for (let i = 0; i < panels; i++) for (let j = 0; j <= i; j++) pairs.push([i, j]);
  return pairs;
}

/** The sum with one more block. The old sum is the caller's to free. Without `split`, products are simply rounded. */
export function accumulate(tf: Tf, old: Gram | undefined, panels: readonly Panel[], split: boolean): Gram {
  return tf.tidy(() => {
    const levels = panels.map((panel, i) => (old ? tf.maximum(old.levels[i], levelOf(tf, panel)) : levelOf(tf, panel)));
    const rows = panels.map((panel, i) => atLevel(tf, panel, levels[i]));
    const product = split ? splitProducts(tf, rows) : roundedProducts(tf, rows);
    const shrink = old?.levels.map((level, i) => powerOfTwo(tf, tf.sub(level, levels[i])));
    const tiles = panelPairs(panels.length).map(([i, j], k) =>
      tf.tidy((): Tile => {
        if (!old || !shrink) return product(i, j);
        return addTiles(tf, tf.mul(shrink[i], tf.reshape(shrink[j], [1, -1])), old.tiles[k], product(i, j));
      }),
    );
    return { levels, tiles };
  });
}

/** A whole number above each row's log₂ norm, with room for the coarse part's norm to be a little larger. */
function levelOf(tf: Tf, { entries, exponents }: Panel): Tensor {
  return tf.tidy(() => {
    const peak = tf.add(tf.max(tf.abs(entries), 1, true), SMALLEST_PEAK);
    const squares = tf.add(tf.sum(tf.square(tf.div(entries, peak)), 1, true), 1);
    const logNorm = tf.add(exponents, tf.log(tf.mul(peak, tf.sqrt(squares))));
    return tf.floor(tf.add(tf.mul(logNorm, Math.LOG2E), 1.1));
  });
}

function atLevel(tf: Tf, { entries, exponents }: Panel, level: Tensor): Tensor {
  return tf.tidy(() => roundTo(tf, tf.mul(entries, tf.exp(tf.sub(exponents, tf.mul(level, Math.LN2)))), FINE_GRID));
}

/** Rounds what is below 2²² grid steps; larger numbers keep float32's own, wider grid. */
function roundTo(tf: Tf, x: Tensor, grid: number): Tensor {
  const shift = 1.5 * 2 ** 23 * grid;
  return tf.tidy(() => tf.sub(tf.add(x, shift), shift));
}

/** Exactly: the device's approximation is rounded to its four leading bits (Veltkamp's splitting). */
function powerOfTwo(tf: Tf, exponent: Tensor): Tensor {
  const rough = tf.exp(tf.mul(exponent, Math.LN2));
  const spread = tf.mul(rough, 2 ** 20 + 1);
  return tf.sub(spread, tf.sub(spread, rough));
}

type Products = (i: number, j: number) => Tile;

/** Transposes are made beforehand, here and below: WebAssembly's matMul is ten times slower when it transposes. */
function roundedProducts(tf: Tf, rows: readonly Tensor[]): Products {
  const columns = rows.map((panel) => tf.transpose(panel));
  return (i, j) => {
    const high = tf.matMul(rows[i], columns[j]);
    return { high, low: tf.fill(high.shape, 0) };
  };
}

/** (H + L)(H + L)ᵀ = H·Hᵀ + C + Cᵀ, with C = (H + L/2)·Lᵀ. */
function splitProducts(tf: Tf, rows: readonly Tensor[]): Products {
  const parts = rows.map((panel) =>
    tf.tidy(() => {
      const coarse = roundTo(tf, panel, COARSE_GRID);
      const rest = tf.sub(panel, coarse);
      const midway = tf.add(coarse, tf.mul(rest, 0.5));
      return { coarse, midway, coarseColumns: tf.transpose(coarse), restColumns: tf.transpose(rest) };
    }),
  );
  return (i, j) => {
    const cross = tf.matMul(parts[i].midway, parts[j].restColumns);
    const mirror = i === j ? cross : tf.matMul(parts[j].midway, parts[i].restColumns);
    return { high: tf.matMul(parts[i].coarse, parts[j].coarseColumns), low: tf.add(cross, tf.transpose(mirror)) };
  };
}

/** factor × old + term. What rounding takes from the high part goes to the low part (Knuth's two-sum). */
function addTiles(tf: Tf, factor: Tensor, old: Tile, term: Tile): Tile {
  const before = tf.mul(old.high, factor);
  const high = tf.add(before, term.high);
  const taken = tf.sub(high, before);
  const lost = tf.add(tf.sub(before, tf.sub(high, taken)), tf.sub(term.high, taken));
  return { high, low: tf.add(tf.mul(old.low, factor), tf.add(term.low, lost)) };
}
