/** The built-in matrix product, on rows that are contiguous along the summed index. */
import { addProduct } from "../wasm/fused.ts";
import {
  below,
  type Code,
  DOUBLE_BYTES,
  int,
  interleave,
  load,
  plus,
  simd,
  store,
  times,
  VECTOR_BYTES,
  ZEROS,
} from "../wasm/instructions.ts";
import { compileModule, instantiate } from "../wasm/module.ts";
import { type Local, Routine } from "../wasm/routine.ts";

/** Eight sums and six operands fill the fifteen vector registers that V8 has on x64. */
export const TILE_ROWS = 4;
const TILE_COLUMNS = 2;

/**
 * C ± A·Bᵀ into C, given their addresses. C starts `belowDiagonal` rows below the diagonal of a larger matrix, and
 * tiles wholly above that diagonal are skipped. `rows` and `columns` are positive and round up to whole tiles;
 * `depthBytes` is positive and a whole number of vectors.
 */
type Product = (
  c: number,
  cStride: number,
  a: number,
  b: number,
  rows: number,
  columns: number,
  depthBytes: number,
  belowDiagonal: number,
) => void;

export interface Products {
  readonly add: Product;
  readonly subtract: Product;
}

const indices = (length: number): number[] => Array.from({ length }, (_, index) => index);

/** Each lane of a sum covers every other term. */
function sumTile(routine: Routine, a: Code, b: Code, depthBytes: Code, stride: number): Local[][] {
  const sums = indices(TILE_ROWS).map(() => indices(TILE_COLUMNS).map(() => routine.local("v128", ZEROS)));
  const right = routine.local("i32", b);
  const start = routine.local("i32", a);
  routine.loop(start, routine.local("i32", plus(start, depthBytes)), VECTOR_BYTES, (left) => {
    const columns = indices(TILE_COLUMNS).map((j) => routine.local("v128", load(right, j * stride)));
    sums.forEach((row, i) => {
      const factor = routine.local("v128", load(left, i * stride));
      for (const [j, sum] of row.entries()) routine.assign(sum, addProduct(sum, factor, columns[j]));
    });
    routine.advance(right, VECTOR_BYTES);
  });
  return sums;
}

function productRoutine(op: "add" | "sub", stride: number): Routine {
  const routine = new Routine(new Array(8).fill("i32"));
  const [c, cStride, a, b, rows, columns, depthBytes, belowDiagonal] = routine.parameters;
  routine.loop(int(0), rows, TILE_ROWS, (i) => {
    const end = routine.local("i32", plus(plus(i, belowDiagonal), int(TILE_ROWS)));
    routine.when(below(columns, end), () => routine.assign(end, columns));
    routine.loop(int(0), end, TILE_COLUMNS, (j) => {
      const sums = sumTile(routine, plus(a, times(i, int(stride))), plus(b, times(j, int(stride))), depthBytes, stride);
      sums.forEach(([first, second], row) => {
        const at = routine.local("i32", plus(plus(c, times(plus(i, int(row)), cStride)), times(j, int(DOUBLE_BYTES))));
        const totals = simd("add", interleave(first, second, 0), interleave(first, second, 1));
        routine.emit(store(at, 0, simd(op, load(at), totals)));
      });
    });
  });
  return routine;
}

/** The bytes between the rows of A and of B are compiled in, which saves the inner loop four pointers. */
export function createProducts(memory: WebAssembly.Memory, stride: number): Products {
  const exports = { add: productRoutine("add", stride), subtract: productRoutine("sub", stride) };
  return instantiate(compileModule({ routines: Object.values(exports), exports }), { memory });
}
