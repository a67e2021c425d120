import { type BlockMatrix, pitchOf } from "../../sparse.ts";
import type { Algebra } from "../dense/algebra.ts";
import { copyDoubles } from "../heap.ts";
import { DOUBLE_BYTES, VECTOR_BYTES } from "../wasm/instructions.ts";

/** Each run without the blocks at its ends whose entries (i, j) are all at most scales[i] · scales[j]. */
function trimmed({ side, runs, starts, entries }: BlockMatrix, scales: Float64Array): Int32Array {
  const pitch = pitchOf(side);
  function counts(row: number, column: number, block: number): boolean {
    for (let a = side - 1; a >= 0; a--) {
      for (let b = side - 1, at = (block * side + a) * pitch; b >= 0; b--) {
        if (!(Math.abs(entries[at + b]) <= scales[row * side + a] * scales[column * side + b])) return true;
      }
    }
    return row === column;
  }
  const kept: number[] = [];
  for (let row = 0; row < runs.length; row++) {
    for (let r = 0, own = runs[row], before = starts[row]; r < own.length; before += own[r + 1] - own[r], r += 2) {
      const offset = before - own[r];
      let start = own[r];
      let end = own[r + 1];
      while (start < end && !counts(row, start, offset + start)) start++;
      while (start < end && !counts(row, end - 1, offset + end - 1)) end--;
      if (start < end) kept.push(row, start, end - start, offset + start);
    }
  }
  return new Int32Array(kept);
}

/** Of a trimmed run: its row, its first column, the number of its blocks, and the index of the first. */
const RUN_WORDS = 4;

/** Copies the matrix to the top of the heap, and multiplies by its sum with diag(shift) for as long as it stays there. */
export function loadProduct(
  algebra: Algebra,
  matrix: BlockMatrix,
  shift: Float64Array,
  share: number,
): (v: Float64Array) => Float64Array {
  const { side, starts, entries } = matrix;
  const [{ heap, vectors }, { multiply }, size, pitch] = [algebra, algebra.blocks(side), shift.length, pitchOf(side)];
  const [vectorBytes, sideBytes] = [(size + 1) * DOUBLE_BYTES, side * DOUBLE_BYTES];
  const [x, y, sums, first] = [vectorBytes, vectorBytes, size * VECTOR_BYTES, entries.byteLength].map((bytes) =>
    heap.allocate(bytes),
  );
  const runs = trimmed(
    matrix,
    shift.map((own) => Math.sqrt(share * own)),
  );
  for (let r = 0, to = first / DOUBLE_BYTES; r < runs.length; r += RUN_WORDS) {
    copyDoubles(heap.doubles, to, entries, runs[r + 3] * side * pitch, runs[r + 2] * side * pitch);
    to += runs[r + 2] * side * pitch;
  }
  vectors.clear(x, vectorBytes);
  // The diagonal is in both triangles.
  const extra = shift.map((own, i) => {
    const [row, a] = [Math.floor(i / side), i % side];
    return own - entries[((starts[row + 1] - 1) * side + a) * pitch + a];
  });

  return (v) => {
    const { doubles } = heap;
    doubles.set(v, x / DOUBLE_BYTES);
    vectors.clear(y, vectorBytes);
    vectors.clear(sums, size * VECTOR_BYTES);
    for (let r = 0, blocks = first; r < runs.length; r += RUN_WORDS) {
      const own = runs[r] * sideBytes;
      const start = runs[r + 1] * sideBytes;
      multiply(blocks, runs[r + 2], x + start, y + start, x + own, sums + 2 * own);
      blocks += runs[r + 2] * pitch * sideBytes;
    }
    const [image, columns, rows] = [new Float64Array(size), y / DOUBLE_BYTES, sums / DOUBLE_BYTES];
    for (let i = 0; i < size; i++)
      image[i] = doubles[columns + i] + doubles[rows + 2 * i] + doubles[rows + 2 * i + 1] + extra[i] * v[i];
    return image;
  };
}
