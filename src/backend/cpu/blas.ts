/** Finds the system's OpenBLAS and binds the two routines that it does faster than the built-in kernels. */
import { createRequire } from "node:module";
import { InputError } from "../../support/errors.ts";

/** Matrices are row-major and only their lower triangles count. Strides are in doubles. */
export interface Blas {
  readonly library: string;
  readonly description: string;
  /** C + A·Aᵀ into C, for A of `size` rows and `depth` columns. */
  addGram(c: Float64Array, cStride: number, a: Float64Array, aStride: number, size: number, depth: number): void;
  /** The Cholesky factor in place; false if there is none. */
  cholesky(a: Float64Array, stride: number, size: number): boolean;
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

const [COLUMN_MAJOR, TRANSPOSED, UPPER] = [102, 112, 121];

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

export function bindBlas(library: string): Blas {
  const handle = loadWithoutThreads(library);
  const configuration = String(handle.func("const char *openblas_get_config()")());
  if (configuration.includes("USE64BITINT")) throw new Error("it is built with 64-bit integers");
  if (handle.func("int openblas_get_parallel()")() === 0) {
    throw new Error("it is a serial build, which may not be safe to call from several threads");
  }
  handle.func("void openblas_set_num_threads(int)")(1);
  const syrk = handle.func("void cblas_dsyrk(int, int, int, int, int, double, void *, int, double, void *, int)");
  const potrf = handle.func("void dpotrf_(const char *, void *, void *, void *, void *, size_t)");
  const core = handle.func("const char *openblas_get_corename()")();
  return {
    library,
    description: `${configuration.split(" ", 2).join(" ")} (${core} kernels)`,
    addGram(c, cStride, a, aStride, size, depth): void {
      syrk(COLUMN_MAJOR, UPPER, TRANSPOSED, size, depth, 1, a, aStride, 1, c, cStride);
    },
    cholesky(a, stride, size): boolean {
      const failedAt = Int32Array.of(0);
      potrf("U", Int32Array.of(size), a, Int32Array.of(stride), failedAt, 1);
      return failedAt[0] === 0;
    },
  };
}

function search(choice: string): Blas | undefined {
  if (choice.toLowerCase() === "none") return undefined;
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
