/** Finds the system's OpenBLAS and binds the routines that it does faster than the built-in kernels. */
import { createRequire } from "node:module";
import { InputError } from "../../support/errors.ts";
import type { DenseMatrix, ProductOptions } from "../backend.ts";
import { addressesAllowed } from "./allowance.ts";

type Doubles = Float64Array;

/** Matrices are row-major, and of symmetric ones only the lower triangle counts. Strides are in doubles. */
export interface Blas {
  readonly library: string;
  readonly description: string;
  /** C + sign·A·Aᵀ into C, for A of `size` rows and `depth` columns. */
  addGram(c: Doubles, cStride: number, sign: 1 | -1, a: Doubles, aStride: number, size: number, depth: number): void;
  /** A·Aᵀ into C, where both hold floats, and the strides count those. */
  singleGram(c: Doubles, cStride: number, a: Doubles, aStride: number, size: number, depth: number): void;
  /** C − A·Bᵀ into C, for A and B of `depth` columns. */
  subtractProduct(
    c: Doubles,
    a: Doubles,
    b: Doubles,
    stride: number,
    rows: number,
    columns: number,
    depth: number,
  ): void;
  /** As `LinearSolver.addProduct`. */
  addProduct(into: Doubles, a: DenseMatrix, b: DenseMatrix, options: ProductOptions): void;
  /** B·L⁻ᵀ into B, for a lower triangular L. */
  divideByTranspose(b: Doubles, lower: Doubles, stride: number, rows: number, columns: number): void;
  /** B·L⁻¹ into B. */
  divide(b: Doubles, lower: Doubles, stride: number, rows: number, columns: number): void;
  /** The Cholesky factor in place; false if there is none. */
  cholesky(a: Doubles, stride: number, size: number): boolean;
}

/** What is used of koffi, whose own types are absent wherever the optional package is. */
interface Koffi {
  load(path: string): { func(declaration: string): (...args: unknown[]) => unknown };
}

/** OpenBLAS by its own names only: `libblas` may be the reference BLAS, which is slower than the built-in kernels. */
const CANDIDATES: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  linux: ["libopenblasp.so.0", "libopenblas.so.0", "libopenblas.so"],
  darwin: ["/opt/homebrew/opt/openblas/lib/libopenblas.dylib", "/usr/local/opt/openblas/lib/libopenblas.dylib"],
  win32: ["libopenblas.dll", "openblas.dll"],
};

const [ROW_MAJOR, PLAIN, TRANSPOSED, LOWER, NON_UNIT, ON_THE_RIGHT] = [101, 111, 112, 122, 131, 142];

/** OpenBLAS starts its threads as it loads, and they would compete with ours. */
function loadWithoutThreads(library: string): ReturnType<Koffi["load"]> {
  const koffi: Koffi = createRequire(import.meta.url)("koffi");
  const before = process.env.OPENBLAS_NUM_THREADS;
  process.env.OPENBLAS_NUM_THREADS = "1";
  try {
    return koffi.load(library);
  } finally {
    if (before === undefined) delete process.env.OPENBLAS_NUM_THREADS;
    else process.env.OPENBLAS_NUM_THREADS = before;
  }
}

function bindBlas(library: string): Blas {
  const handle = loadWithoutThreads(library);
  const configuration = String(handle.func("const char *openblas_get_config()")());
  if (configuration.includes("USE64BITINT")) throw new Error("it is built with 64-bit integers");
  if (handle.func("int openblas_get_parallel()")() === 0) {
    throw new Error("it is a serial build, which may not be safe to call from several threads");
  }
  handle.func("void openblas_set_num_threads(int)")(1);
  const syrk = handle.func("void cblas_dsyrk(int, int, int, int, int, double, void *, int, double, void *, int)");
  const ssyrk = handle.func("void cblas_ssyrk(int, int, int, int, int, float, void *, int, float, void *, int)");
  const gemm = handle.func(
    "void cblas_dgemm(int, int, int, int, int, int, double, void *, int, void *, int, double, void *, int)",
  );
  const trsm = handle.func("void cblas_dtrsm(int, int, int, int, int, int, int, double, void *, int, void *, int)");
  const potrf = handle.func("void dpotrf_(const char *, void *, void *, void *, void *, size_t)");
  const core = handle.func("const char *openblas_get_corename()")();
  return {
    library,
    description: `${configuration.split(" ", 2).join(" ")} (${core} kernels)`,
    addGram(c, cStride, sign, a, aStride, size, depth): void {
      syrk(ROW_MAJOR, LOWER, PLAIN, size, depth, sign, a, aStride, 1, c, cStride);
    },
    singleGram(c, cStride, a, aStride, size, depth): void {
      ssyrk(ROW_MAJOR, LOWER, PLAIN, size, depth, 1, a, aStride, 0, c, cStride);
    },
    subtractProduct(c, a, b, stride, rows, columns, depth): void {
      gemm(ROW_MAJOR, PLAIN, TRANSPOSED, rows, columns, depth, -1, a, stride, b, stride, 1, c, stride);
    },
    addProduct(into, a, b, { of, lower }): void {
      const [left, right, depth] = of === "rows" ? [PLAIN, TRANSPOSED, a.columns] : [TRANSPOSED, PLAIN, a.rows];
      if (lower && a === b) syrk(ROW_MAJOR, LOWER, left, a[of], depth, 1, a.entries, a.columns, 1, into, a[of]);
      else
        gemm(
          ROW_MAJOR,
          left,
          right,
          a[of],
          b[of],
          depth,
          1,
          a.entries,
          a.columns,
          b.entries,
          b.columns,
          1,
          into,
          b[of],
        );
    },
    divideByTranspose(b, lower, stride, rows, columns): void {
      trsm(ROW_MAJOR, ON_THE_RIGHT, LOWER, TRANSPOSED, NON_UNIT, rows, columns, 1, lower, stride, b, stride);
    },
    divide(b, lower, stride, rows, columns): void {
      trsm(ROW_MAJOR, ON_THE_RIGHT, LOWER, PLAIN, NON_UNIT, rows, columns, 1, lower, stride, b, stride);
    },
    cholesky(a, stride, size): boolean {
      const failedAt = Int32Array.of(0);
      // To Fortran, the lower triangle of a row-major matrix is the upper one.
      potrf("U", Int32Array.of(size), a, Int32Array.of(stride), failedAt, 1);
      return failedAt[0] === 0;
    },
  };
}

/** OpenBLAS reserves 128 MiB for each caller, and retries for ever if a limit on virtual memory refuses it. */
const FEWEST_SAFE_ADDRESSES = 32 * 2 ** 30;

function search(choice: string): Blas | undefined {
  if (choice.toLowerCase() === "none") return undefined;
  if (!choice && addressesAllowed() < FEWEST_SAFE_ADDRESSES) return undefined;
  for (const library of choice ? [choice] : (CANDIDATES[process.platform] ?? [])) {
    try {
      return bindBlas(library);
    } catch (error) {
      if (!choice) continue;
      const cause = (error as Error).message.split("\n")[0];
      throw new InputError(`NGAL_BLAS names ${choice}, which cannot be used as OpenBLAS: ${cause}`, {
        hint: "Give the path of an OpenBLAS shared library, or set NGAL_BLAS=none for the built-in kernels.",
      });
    }
  }
  return undefined;
}

const searched = new Map<string, Blas | undefined>();

/** Loads the library on first use. NGAL_BLAS overrides the search, with a path or with `none`. */
export function loadBlas(): Blas | undefined {
  const choice = process.env.NGAL_BLAS?.trim() ?? "";
  if (!searched.has(choice)) searched.set(choice, search(choice));
  return searched.get(choice);
}

export function findBlas(): { library: string; description: string } | undefined {
  const blas = loadBlas();
  return blas && { library: blas.library, description: blas.description };
}
