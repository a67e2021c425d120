/** Vector operations on the heap. They take addresses, and a length in bytes that is positive and whole vectors. */
import { addProduct } from "../wasm/fused.ts";
import {
  clear,
  DOUBLE_BYTES,
  int,
  interleave,
  lane,
  load,
  loadSplat,
  plus,
  simd,
  store,
  VECTOR_BYTES,
  ZEROS,
} from "../wasm/instructions.ts";
import { compileModule, instantiate } from "../wasm/module.ts";
import { Routine } from "../wasm/routine.ts";

export interface Vectors {
  dot(x: number, y: number, bytes: number): number;
  /** y + factor·x into y. */
  addScaled(y: number, x: number, bytes: number, factor: number): void;
  /** y + A·x into y, for A of a positive and even number of rows. */
  addProduct(y: number, a: number, stride: number, rows: number, x: number, bytes: number): void;
  /** y + Aᵀ·x into y, for A of a positive multiple of four rows. */
  addTransposed(y: number, a: number, stride: number, rows: number, x: number, bytes: number): void;
  clear(x: number, bytes: number): void;
}

function dotRoutine(): Routine {
  const routine = new Routine(["i32", "i32", "i32"], ["f64"]);
  const [x, y, bytes] = routine.parameters;
  const sum = routine.local("v128", ZEROS);
  routine.loop(int(0), bytes, VECTOR_BYTES, (at) => {
    // Not fused: the loop waits on the previous sum, and an addition delivers it sooner.
    routine.assign(sum, simd("add", sum, simd("mul", load(plus(x, at)), load(plus(y, at)))));
  });
  routine.emit(lane(simd("add", sum, interleave(sum, sum, 1)), 0));
  return routine;
}

function addScaledRoutine(): Routine {
  const routine = new Routine(["i32", "i32", "i32", "f64"]);
  const [y, x, bytes, factor] = routine.parameters;
  const factors = routine.local("v128", simd("splat", factor));
  routine.loop(int(0), bytes, VECTOR_BYTES, (at) => {
    routine.emit(store(plus(y, at), 0, addProduct(load(plus(y, at)), factors, load(plus(x, at)))));
  });
  return routine;
}

/** Two rows at a time. The next two do not wait for their sums. */
function addProductRoutine(): Routine {
  const routine = new Routine(new Array(6).fill("i32"));
  const [y, a, stride, rows, x, bytes] = routine.parameters;
  routine.loop(int(0), rows, 2, () => {
    const starts = [a, routine.local("i32", plus(a, stride))];
    const sums = starts.map(() => routine.local("v128", ZEROS));
    routine.loop(int(0), bytes, VECTOR_BYTES, (at) => {
      const factor = routine.local("v128", load(plus(x, at)));
      for (const [k, sum] of sums.entries())
        routine.assign(sum, simd("add", sum, simd("mul", factor, load(plus(starts[k], at)))));
    });
    const [first, second] = sums;
    routine.emit(
      store(y, 0, simd("add", load(y), simd("add", interleave(first, second, 0), interleave(first, second, 1)))),
    );
    routine.advance(y, VECTOR_BYTES);
    routine.assign(a, plus(starts[1], stride));
  });
  return routine;
}

function addTransposedRoutine(): Routine {
  const routine = new Routine(new Array(6).fill("i32"));
  const [y, a, stride, rows, x, bytes] = routine.parameters;
  routine.loop(int(0), rows, 4, () => {
    const terms = [0, 1, 2, 3].map((k) => {
      const term = { start: routine.local("i32", a), factor: routine.local("v128", loadSplat(x, k * DOUBLE_BYTES)) };
      routine.assign(a, plus(a, stride));
      return term;
    });
    routine.loop(int(0), bytes, VECTOR_BYTES, (at) => {
      const total = terms.reduce(
        (sum, { start, factor }) => addProduct(sum, factor, load(plus(start, at))),
        load(plus(y, at)),
      );
      routine.emit(store(plus(y, at), 0, total));
    });
    routine.advance(x, 4 * DOUBLE_BYTES);
  });
  return routine;
}

/** Much faster than `fill`, which writes shared memory one element at a time. */
function clearRoutine(): Routine {
  const routine = new Routine(["i32", "i32"]);
  routine.emit(clear(routine.parameters[0], routine.parameters[1]));
  return routine;
}

export function createVectors(memory: WebAssembly.Memory): Vectors {
  const exports = {
    dot: dotRoutine(),
    addScaled: addScaledRoutine(),
    addProduct: addProductRoutine(),
    addTransposed: addTransposedRoutine(),
    clear: clearRoutine(),
  };
  return instantiate(compileModule({ routines: Object.values(exports), exports }), { memory });
}
