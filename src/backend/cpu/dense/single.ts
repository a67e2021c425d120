/**
 * Kernels for a panel's Gram matrix in float32, whose vectors hold twice as many numbers. Each row is first divided by
 * its norm, so nothing leaves float32's range, and the panels are added up in float64.
 */
import { addFloatProduct, addProduct } from "../wasm/fused.ts";
import {
  type Code,
  DOUBLE_BYTES,
  doubles,
  floats,
  int,
  interleave,
  load,
  loadSplat,
  plus,
  SINGLE_BYTES,
  shuffleFloats,
  simd,
  store,
  times,
  VECTOR_BYTES,
  ZEROS,
} from "../wasm/instructions.ts";
import { compileModule, instantiate } from "../wasm/module.ts";
import { type Local, Routine } from "../wasm/routine.ts";

export const SINGLE_LANES = VECTOR_BYTES / SINGLE_BYTES;

/** All take addresses. Counts are positive, and lengths in bytes cover whole vectors of float32. */
export interface SingleKernels {
  /** Writes each row of doubles over its norm as floats, and the norm into `norms`. */
  normalize(floats: number, norms: number, doubles: number, rows: number, doubleBytes: number): void;
  /** The lower triangle of A·Aᵀ into C, for a whole number of vectors of rows. */
  gram(c: number, cStride: number, a: number, rows: number, depthBytes: number): void;
  /** Adds normᵢ · normⱼ · Cᵢⱼ to the lower triangle of a matrix of doubles. */
  addTo(matrix: number, matrixStride: number, c: number, cStride: number, norms: number, rows: number): void;
}

/** Adding and taking away this rounds to multiples of 2⁻⁶⁰, whose products are not subnormal. */
const ROUNDER = 2 ** -36;
/** Stands in for the norm of a row of zeros. */
const LEAST_SQUARE = 1e-305;

const horizontalSum = (pair: Code): Code => simd("add", interleave(pair, pair, 0), interleave(pair, pair, 1));

function normalizeRoutine(doubleStride: number, floatStride: number): Routine {
  const routine = new Routine(new Array(5).fill("i32"));
  const [target, norms, source, rows, bytes] = routine.parameters;
  const rounder = routine.local("v128", floats(ROUNDER));
  routine.loop(int(0), rows, 1, () => {
    const sums = [0, 1].map(() => routine.local("v128", doubles(LEAST_SQUARE)));
    routine.loop(int(0), bytes, 2 * VECTOR_BYTES, (at) => {
      for (const [k, sum] of sums.entries()) {
        const x = routine.local("v128", load(plus(source, at), k * VECTOR_BYTES));
        routine.assign(sum, addProduct(sum, x, x));
      }
    });
    const norm = routine.local("v128", simd("sqrt", horizontalSum(routine.local("v128", simd("add", ...sums)))));
    routine.emit(store(norms, 0, norm));
    const factor = routine.local("v128", simd("div", doubles(1), norm));
    const to = routine.local("i32", target);
    routine.loop(int(0), bytes, 2 * VECTOR_BYTES, (at) => {
      const [low, high] = [0, 1].map((k) =>
        simd("demote", simd("mul", factor, load(plus(source, at), k * VECTOR_BYTES))),
      );
      routine.emit(store(to, 0, simd("subFloats", simd("addFloats", interleave(low, high, 0), rounder), rounder)));
      routine.advance(to, VECTOR_BYTES);
    });
    routine.advance(source, doubleStride);
    routine.advance(target, floatStride);
    routine.advance(norms, DOUBLE_BYTES);
  });
  return routine;
}

/** Lane k of the result is the sum over the lanes of the k-th vector. */
function totals(routine: Routine, [a, b, c, d]: readonly Local[]): Code {
  const fold = (x: Code, y: Code): Local =>
    routine.local("v128", simd("addFloats", shuffleFloats(x, y, [0, 4, 1, 5]), shuffleFloats(x, y, [2, 6, 3, 7])));
  const [ab, cd] = [fold(a, b), fold(c, d)];
  return simd("addFloats", interleave(ab, cd, 0), interleave(ab, cd, 1));
}

const TILE_HEIGHT = 2;

function gramRoutine(stride: number): Routine {
  const routine = new Routine(new Array(5).fill("i32"));
  const [c, cStride, a, rows, depthBytes] = routine.parameters;
  const rowAt = (index: Code): Local => routine.local("i32", plus(a, times(index, int(stride))));
  routine.loop(int(0), rows, SINGLE_LANES, (j) => {
    routine.loop(j, rows, TILE_HEIGHT, (i) => {
      const sums = Array.from({ length: TILE_HEIGHT }, () =>
        Array.from({ length: SINGLE_LANES }, () => routine.local("v128", ZEROS)),
      );
      const [start, right] = [rowAt(i), rowAt(j)];
      routine.loop(start, routine.local("i32", plus(start, depthBytes)), VECTOR_BYTES, (left) => {
        const factors = sums.map((_, row) => routine.local("v128", load(left, row * stride)));
        for (let column = 0; column < SINGLE_LANES; column++) {
          const other = routine.local("v128", load(right, column * stride));
          for (const [row, own] of sums.entries())
            routine.assign(own[column], addFloatProduct(own[column], factors[row], other));
        }
        routine.advance(right, VECTOR_BYTES);
      });
      for (const [row, own] of sums.entries()) {
        const total = totals(routine, own);
        routine.emit(store(plus(plus(c, times(plus(i, int(row)), cStride)), times(j, int(SINGLE_BYTES))), 0, total));
      }
    });
  });
  return routine;
}

function addToRoutine(): Routine {
  const routine = new Routine(new Array(6).fill("i32"));
  const [matrix, matrixStride, c, cStride, norms, rows] = routine.parameters;
  routine.loop(int(0), times(rows, int(DOUBLE_BYTES)), DOUBLE_BYTES, (diagonal) => {
    const own = routine.local("v128", loadSplat(plus(norms, diagonal)));
    const from = routine.local("i32", c);
    routine.loop(int(0), plus(diagonal, int(1)), 2 * VECTOR_BYTES, (at) => {
      const [to, others] = [matrix, norms].map((start) => routine.local("i32", plus(start, at)));
      for (const half of [0, 1]) {
        const offset = half * VECTOR_BYTES;
        const entries = simd("mul", simd("promote", loadSplat(from, offset / 2)), load(others, offset));
        routine.emit(store(to, offset, addProduct(load(to, offset), entries, own)));
      }
      routine.advance(from, VECTOR_BYTES);
    });
    routine.assign(matrix, plus(matrix, matrixStride));
    routine.assign(c, plus(c, cStride));
  });
  return routine;
}

/** The strides are the bytes between the rows of a panel of doubles, and of one of floats. */
export function createSingleKernels(
  memory: WebAssembly.Memory,
  doubleStride: number,
  floatStride: number,
): SingleKernels {
  const exports = {
    normalize: normalizeRoutine(doubleStride, floatStride),
    gram: gramRoutine(floatStride),
    addTo: addToRoutine(),
  };
  return instantiate(compileModule({ routines: Object.values(exports), exports }), { memory });
}
