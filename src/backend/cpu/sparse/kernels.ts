/** Loops over a run of a block matrix, unrolled for one side of the blocks. They take addresses and a positive count. */
import { pitchOf } from "../../sparse.ts";
import { addProduct } from "../wasm/fused.ts";
import {
  type Code,
  DOUBLE_BYTES,
  int,
  interleave,
  load,
  loadSplat,
  plus,
  SINGLE_BYTES,
  simd,
  store,
  times,
  VECTOR_BYTES,
  ZEROS,
} from "../wasm/instructions.ts";
import { compileModule, instantiate } from "../wasm/module.ts";
import { Routine } from "../wasm/routine.ts";

export interface BlockKernels {
  /** Adds blocks that lie side by side in a dense matrix of doubles. */
  addDoubles(blocks: number, count: number, dense: number, stride: number): void;
  /** Likewise for floats, each times the norms of its row and of its column. */
  addFloats(blocks: number, count: number, dense: number, stride: number, rowNorms: number, columnNorms: number): void;
  /** For the run A: adds A·x to `sums`, a pair of partial sums for each row, and Aᵀ·w to y. */
  multiply(blocks: number, count: number, x: number, y: number, w: number, sums: number): void;
}

const indices = (length: number): number[] => Array.from({ length }, (_, index) => index);

function addRoutine(side: number, isSingle: boolean): Routine {
  const routine = new Routine(new Array(isSingle ? 6 : 4).fill("i32"));
  const [blocks, count, dense, stride, rowNorms, columnNorms] = routine.parameters;
  const [pairs, bytes] = [indices(pitchOf(side) / 2), isSingle ? SINGLE_BYTES : DOUBLE_BYTES];
  routine.loop(int(0), count, 1, () => {
    for (const row of indices(side)) {
      const from = routine.local("i32", plus(dense, times(stride, int(row))));
      for (const pair of pairs) {
        const [at, offset] = [(row * pairs.length + pair) * VECTOR_BYTES, 2 * pair * bytes];
        let terms: Code = load(from, offset);
        if (isSingle) {
          const norms = simd("mul", loadSplat(rowNorms, row * DOUBLE_BYTES), load(columnNorms, pair * VECTOR_BYTES));
          terms = simd("mul", simd("promote", loadSplat(from, offset)), norms);
        }
        if (2 * pair + 1 === side) terms = interleave(terms, ZEROS, 0);
        routine.emit(store(blocks, at, simd("add", load(blocks, at), terms)));
      }
    }
    routine.advance(blocks, side * pairs.length * VECTOR_BYTES);
    routine.advance(dense, side * bytes);
    if (isSingle) routine.advance(columnNorms, side * DOUBLE_BYTES);
  });
  return routine;
}

function multiplyRoutine(side: number): Routine {
  const routine = new Routine(new Array(6).fill("i32"));
  const [blocks, count, x, y, w, sums] = routine.parameters;
  const pairs = indices(pitchOf(side) / 2);
  const rows = indices(side).map((row) => ({
    weight: routine.local("v128", loadSplat(w, row * DOUBLE_BYTES)),
    sum: routine.local("v128", load(sums, row * VECTOR_BYTES)),
  }));
  routine.loop(int(0), count, 1, () => {
    for (const pair of pairs) {
      const [given, image] = [x, y].map((start) => routine.local("v128", load(start, pair * VECTOR_BYTES)));
      for (const [row, { weight, sum }] of rows.entries()) {
        const entries = routine.local("v128", load(blocks, (row * pairs.length + pair) * VECTOR_BYTES));
        routine.assign(sum, addProduct(sum, entries, given));
        routine.assign(image, addProduct(image, entries, weight));
      }
      routine.emit(store(y, pair * VECTOR_BYTES, image));
    }
    routine.advance(blocks, side * pairs.length * VECTOR_BYTES);
    for (const vector of [x, y]) routine.advance(vector, side * DOUBLE_BYTES);
  });
  for (const [row, { sum }] of rows.entries()) routine.emit(store(sums, row * VECTOR_BYTES, sum));
  return routine;
}

export function createBlockKernels(memory: WebAssembly.Memory, side: number): BlockKernels {
  const exports = {
    addDoubles: addRoutine(side, false),
    addFloats: addRoutine(side, true),
    multiply: multiplyRoutine(side),
  };
  return instantiate(compileModule({ routines: Object.values(exports), exports }), { memory });
}
