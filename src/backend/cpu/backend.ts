/** The float64 backend: graphs become WebAssembly SIMD, and run on threads that share one memory. */
import type { Backend, Band } from "../backend.ts";
import { availableThreads } from "./allowance.ts";
import { createAssembler, createProjector } from "./assembler.ts";
import { type Blas, loadBlas } from "./blas.ts";
import { createEvaluator } from "./evaluator.ts";
import { factor } from "./factor.ts";
import { inverseBlock } from "./inverse.ts";
import { createLinearizer } from "./linearizer.ts";
import { addProduct } from "./product.ts";
import { precondition } from "./sparse/approximate-inverse.ts";
import { TileSum } from "./sparse/sum.ts";
import { Pool } from "./threads/pool.ts";

export interface CpuOptions {
  /** At most this many threads work, the caller's included. By default, as many as the process is allowed. */
  readonly threads?: number;
  /** False keeps to the built-in kernels even where there is an OpenBLAS. */
  readonly blas?: boolean;
}

/** With fewer unknowns than these, the built-in kernels are as fast and the library is not even loaded. */
const SMALLEST_FOR_BLAS = { gram: 36, cholesky: 140 };
/** Up to that many unknowns, a Gram matrix of less work does not earn back the time of loading it. */
const SMALL_GRAM = { size: 64, work: 4e6 };

const gramGains = (size: number, samples: number): boolean =>
  size > SMALL_GRAM.size || (size >= SMALLEST_FOR_BLAS.gram && size ** 2 * samples >= SMALL_GRAM.work);

/** Entries fall off fast toward a band's edge, so all below this together change the damping by a percent at most. */
const NEGLIGIBLE_SHARE_OF_SHIFT = 1e-4;

const whole = (entries: Float64Array, { length }: Float64Array): Band => ({ entries, reach: length });

export function createCpuBackend({ threads = availableThreads(), blas = true }: CpuOptions = {}): Backend {
  if (!Number.isInteger(threads) || threads < 1) throw new RangeError(`cannot run on ${threads} threads`);
  const pool = new Pool(threads);
  /** Known only once there is work: loading the library just to name it would slow every small run. */
  let kernels: "OpenBLAS" | "built-in kernels" | undefined;
  const blasIf = (gains: boolean): Blas | undefined => {
    const library = blas && gains ? loadBlas() : undefined;
    kernels = library ? "OpenBLAS" : (kernels ?? "built-in kernels");
    return library;
  };
  const blasFor = ({ length }: Float64Array): Blas | undefined => blasIf(length >= SMALLEST_FOR_BLAS.cholesky);
  const backend: Backend = {
    name: "cpu",
    get device(): string {
      return `${threads} ${threads === 1 ? "thread" : "threads"}${kernels ? `, ${kernels}` : ""}`;
    },
    epsilon: Number.EPSILON,
    evaluator: (outputs) => createEvaluator(pool, outputs),
    assembler: (system) => createAssembler(pool, system, (samples) => blasIf(gramGains(system.size, samples))),
    sparseSum: () => new TileSum(pool, blasIf(true)),
    projector: (system) => createProjector(pool, system),
    linearizer: (system) => createLinearizer(backend, system),
    addProduct: (into, a, b, options) => addProduct(pool, into, a, b, options, blasIf(true)),
    inverseBlock: (matrix, shift, indices) => inverseBlock(pool, whole(matrix, shift), shift, indices, blasFor(shift)),
    factor: (matrix, shift) => factor(pool, whole(matrix, shift), shift, 0, blasFor(shift)),
    factorBand: (band, shift) => factor(pool, band, shift, NEGLIGIBLE_SHARE_OF_SHIFT, blasFor(shift)),
    precondition: (matrix, shift, cells) =>
      precondition(pool.algebra, matrix, shift, cells, NEGLIGIBLE_SHARE_OF_SHIFT, blasFor(shift)),
    dispose: () => pool.close(),
  };
  return backend;
}
