/**
 * M for local units, with a block for each pair that meets. Units are numbered by their places in spatial order, so
 * those come in runs. A unit's parameters follow each other.
 */
import type { Band } from "../../../backend/backend.ts";
import { type BlockMatrix, pitchOf, runsOf } from "../../../backend/sparse.ts";

/** Memory that one assembly after another uses. */
export class Storage {
  #entries = new Float64Array(0);

  /** With any contents, until the next call. */
  take(length: number): Float64Array {
    if (this.#entries.length < length) this.#entries = new Float64Array(Math.ceil(1.1 * length));
    return this.#entries.subarray(0, length);
  }
}

export type Pattern = Pick<BlockMatrix, "runs" | "starts">;

/** Units meet if they share a tile. Each tile lists its own in ascending order. */
export function patternOf(tiles: readonly Int32Array[], units: number): Pattern {
  const tilesOf = Array.from({ length: units }, (): Int32Array[] => []);
  for (const tile of tiles) {
    const own = runsOf(tile);
    for (let k = 0; k < tile.length; k++) tilesOf[tile[k]].push(own);
  }
  // For each start of a run, the farthest end, or else 0.
  const [ends, starts] = [new Int32Array(units), new Int32Array(units + 1)];
  const runs = tilesOf.map((given, unit) => {
    const firsts = [unit];
    ends[unit] = unit + 1;
    for (const own of given) {
      for (let r = 0; r < own.length && own[r] < unit; r += 2) {
        if (ends[own[r]] === 0) firsts.push(own[r]);
        ends[own[r]] = Math.max(ends[own[r]], Math.min(own[r + 1], unit));
      }
    }
    const joined: number[] = [];
    for (const first of new Int32Array(firsts).sort()) {
      const last = joined.length - 1;
      if (last > 0 && first <= joined[last]) joined[last] = Math.max(joined[last], ends[first]);
      else joined.push(first, ends[first]);
      ends[first] = 0;
    }
    starts[unit + 1] = joined.reduce((total, edge, r) => total + (r % 2 ? edge : -edge), starts[unit]);
    return new Int32Array(joined);
  });
  return { runs, starts };
}

export const lengthOf = ({ runs, starts }: Pattern, side: number): number => starts[runs.length] * side * pitchOf(side);

/** For each unit, how far its last row reaches back. */
export const reachesOf = ({ runs }: Pattern, side: number): number[] =>
  runs.map((own, unit) => side * (unit + 1 - own[0]));

export const widestReach = (pattern: Pattern, side: number): number =>
  reachesOf(pattern, side).reduce((most, own) => Math.max(most, own));

/** Where the entry (i, j) is, for j ≤ i. */
export function indexOf({ side, runs, starts }: BlockMatrix, i: number, j: number): number {
  const [row, column] = [Math.floor(i / side), Math.floor(j / side)];
  const own = runs[row];
  let [r, before] = [0, starts[row]];
  for (; own[r + 1] <= column; r += 2) before += own[r + 1] - own[r];
  if (column < own[r]) throw new Error("no entry joins units that are so far apart");
  return ((before + column - own[r]) * side + (i % side)) * pitchOf(side) + (j % side);
}

export const diagonalOf = (matrix: BlockMatrix): Float64Array =>
  new Float64Array(matrix.side * matrix.runs.length).map((_, i) => matrix.entries[indexOf(matrix, i, i)]);

/** A run's first block is at `entries[at]`, and has the row `i` and the column `start` in its corner. */
function forEachRun(
  { side, runs }: BlockMatrix,
  visit: (i: number, start: number, end: number, at: number) => void,
): void {
  for (let row = 0, at = 0; row < runs.length; row++) {
    for (let r = 0, own = runs[row]; r < own.length; r += 2) {
      visit(row * side, own[r] * side, own[r + 1] * side, at);
      at += (own[r + 1] - own[r]) * side * pitchOf(side);
    }
  }
}

export function multiply(matrix: BlockMatrix, v: Float64Array): Float64Array {
  const [{ side, entries }, pitch] = [matrix, pitchOf(matrix.side)];
  // The diagonal is in both triangles.
  const image = diagonalOf(matrix).map((entry, i) => -entry * v[i]);
  forEachRun(matrix, (first, start, end, at) => {
    for (let a = 0; a < side; a++) {
      const own = v[first + a];
      let total = 0;
      for (let j = start, from = at + a * pitch; j < end; from += side * pitch) {
        for (let b = 0; b < side; b++, j++) {
          total += entries[from + b] * v[j];
          image[j] += entries[from + b] * own;
        }
      }
      image[first + a] += total;
    }
  });
  return image;
}

export function bandOf(matrix: BlockMatrix, storage: Storage): Band {
  const [{ side, entries, runs }, pitch] = [matrix, pitchOf(matrix.side)];
  const reach = widestReach(matrix, side);
  const band = storage.take(side * runs.length * (reach + 1)).fill(0);
  forEachRun(matrix, (first, start, end, at) => {
    for (let a = 0, i = first; a < side; a++, i++) {
      for (let j = start, from = at + a * pitch; j < end; from += side * pitch) {
        for (let b = 0; b < side; b++, j++) if (j <= i) band[i * reach + j] = entries[from + b];
      }
    }
  });
  return { entries: band, reach };
}
