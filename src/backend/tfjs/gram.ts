/**
 * The running sum of A·Aᵀ over blocks of samples, for a matrix A that comes in panels of rows. Each row is divided by
 * exp(level), about its largest entry so far, so that no product leaves float32's range; and the sum is compensated
 * (Kahan), so that its rounding error does not grow with the number of blocks.
 */
import type { Tensor, Tf } from "./device.ts";

/** The rows entries × exp(exponents), of shapes [rows, samples] and [rows, 1]. */
export interface Panel {
  readonly entries: Tensor;
  readonly exponents: Tensor;
}

type Tile = { readonly sum: Tensor; readonly lost?: Tensor };

export type Gram = {
  /** One [rows, 1] for each panel. */
  readonly levels: Tensor[];
  /** One for each of `panelPairs`. */
  readonly tiles: Tile[];
};

/** Stands in for the largest entry of a row of zeros. */
const SMALLEST_PEAK = 1e-30;
/** Adding and subtracting this zeroes the entries whose products would be denormal, and so many times slower. */
const FLUSH = 2 ** -36;

export function panelPairs(panels: number): [number, number][] {
  return Array.from({ length: panels }, (_, i) =>
    Array.from({ length: i + 1 }, (_, j): [number, number] => [i, j]),
  ).flat();
}

/** Numbers per sample that `accumulate` holds at its peak. */
export function workspacePerSample(rows: number, chunkSamples: number): number {
  return 5 * rows + (rows * rows) / chunkSamples;
}

/** The sum with one more block. The old sum is left for the caller to free. */
export function accumulate(tf: Tf, old: Gram | undefined, panels: readonly Panel[], chunkSamples: number): Gram {
  return tf.tidy(() => {
    const levels = panels.map((panel, i) => (old ? tf.maximum(old.levels[i], levelOf(tf, panel)) : levelOf(tf, panel)));
    const factors = panels.map((panel, i) => productFactors(tf, panel, levels[i], chunkSamples));
    const shrink = old?.levels.map((level, i) => tf.exp(tf.sub(level, levels[i])));
    const tiles = panelPairs(panels.length).map(([i, j], k) =>
      tf.tidy((): Tile => {
        const products = tf.matMul(factors[i].left, factors[j].right);
        const term = products.rank === 3 ? tf.sum(products, 0) : products;
        if (!old || !shrink) return { sum: term };
        return addCompensated(tf, old.tiles[k], tf.mul(shrink[i], tf.reshape(shrink[j], [1, -1])), term);
      }),
    );
    return { levels, tiles };
  });
}

function levelOf(tf: Tf, { entries, exponents }: Panel): Tensor {
  return tf.tidy(() => {
    const peak = tf.add(tf.max(tf.abs(entries), 1, true), SMALLEST_PEAK);
    return tf.add(exponents, tf.floor(tf.log(peak)));
  });
}

/** A panel at its level, laid out for both sides of a product that need not transpose: a batch of chunks, or one. */
function productFactors(tf: Tf, panel: Panel, level: Tensor, chunkSamples: number): { left: Tensor; right: Tensor } {
  return tf.tidy(() => {
    const levelled = tf.mul(panel.entries, tf.exp(tf.sub(panel.exponents, level)));
    const rows = tf.sub(tf.add(levelled, FLUSH), FLUSH);
    const [size, width] = rows.shape as [number, number];
    if (width <= chunkSamples) return { left: rows, right: tf.transpose(rows) };
    const chunks = tf.reshape(rows, [size, width / chunkSamples, chunkSamples]);
    return { left: tf.transpose(chunks, [1, 0, 2]), right: tf.transpose(chunks, [1, 2, 0]) };
  });
}

/** factor × tile + term */
function addCompensated(tf: Tf, tile: Tile, factor: Tensor, term: Tensor): Tile {
  const before = tf.mul(tile.sum, factor);
  const owed = tile.lost ? tf.add(term, tf.mul(tile.lost, factor)) : term;
  const sum = tf.add(before, owed);
  return { sum, lost: tf.sub(owed, tf.sub(sum, before)) };
}
