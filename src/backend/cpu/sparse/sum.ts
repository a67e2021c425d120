/** Sums the Gram matrices of many small tiles into a block matrix, straight from where their products are formed. */
import type { Kernel, LeastSquares, Projection, SparseSum, TileInputs } from "../../backend.ts";
import { type BlockMatrix, pitchOf, runsOf } from "../../sparse.ts";
import type { Blas } from "../blas.ts";
import { planProgram } from "../compile/program.ts";
import type { Matrix } from "../dense/algebra.ts";
import { SingleGram, workspaceBytes } from "../dense/single-gram.ts";
import { strideFor } from "../heap.ts";
import { layOutPanels } from "../panels.ts";
import { Runner } from "../runner.ts";
import { NEGLIGIBLE } from "../shards.ts";
import { ACTION } from "../threads/job.ts";
import type { Pool } from "../threads/pool.ts";
import { DOUBLE_BYTES, SINGLE_BYTES } from "../wasm/instructions.ts";

/** Most tiles fit into one panel, and are scattered once. */
const PANEL_DEPTH = 256;

/** A tile's matrix on the heap: of doubles, or of floats that lack the `norms` of their row and column. */
type Dense = Pick<Matrix, "address" | "stride"> & { readonly norms?: number };

export class TileSum implements SparseSum {
  readonly #pool: Pool;
  readonly #blas: Blas | undefined;
  readonly #single: SingleGram;
  #target: { readonly matrix: BlockMatrix; readonly address: number } | undefined;

  constructor(pool: Pool, blas: Blas | undefined) {
    this.#pool = pool;
    this.#blas = blas;
    this.#single = new SingleGram(pool.algebra, PANEL_DEPTH);
  }

  async fill(matrix: BlockMatrix, runTiles: () => Promise<void>): Promise<void> {
    const { heap, algebra } = this.#pool;
    const { entries } = matrix;
    heap.reset();
    const address = heap.top;
    heap.reserve(address + entries.byteLength);
    algebra.vectors.clear(address, entries.byteLength);
    this.#target = { matrix, address };
    try {
      await runTiles();
      entries.set(algebra.view(address).subarray(0, entries.length));
    } finally {
      this.#target = undefined;
      heap.reserve(address);
    }
  }

  assembler(system: LeastSquares): Kernel<Projection, TileInputs> {
    const { heap, algebra } = this.#pool;
    const { writes, panels, height, grams, gramBytes } = layOutPanels(system, false);
    const [{ size }, stride] = [system, strideFor(PANEL_DEPTH)];
    if (grams.length !== 1 || grams[0].size !== size + 1) throw new Error("a tile's rows must cover all its unknowns");
    const options = { capacity: PANEL_DEPTH, outputStride: stride, negligible: NEGLIGIBLE };
    const runner = new Runner(this.#pool, planProgram(writes), options);

    const run = async (inputs: TileInputs): Promise<Projection> => {
      const job = { ...runner.begin(inputs, height * stride), action: ACTION.evaluate, tasks: 1 };
      const single = inputs.singlePrecision ? this.#single : undefined;
      const gram = { ...grams[0], address: heap.allocate(gramBytes) };
      const workspace = single ? heap.allocate(workspaceBytes(size + 1, PANEL_DEPTH)) : 0;
      const lastRow = gram.address + size * gram.stride;
      if (single) algebra.vectors.clear(lastRow, gram.stride);
      else algebra.clearLowerTriangle(gram);
      for (let first = 0; first < inputs.count; first += PANEL_DEPTH) {
        job.count = Math.min(PANEL_DEPTH, inputs.count - first);
        runner.copyColumns(inputs, job, first);
        runner.run(job);
        for (const { row } of panels) {
          const panel = { address: job.outputs + row * stride, stride, size: size + 1 };
          if (single) {
            algebra.addProjection(lastRow, panel, job.count);
            this.#scatter(single.multiply(panel, job.count, workspace, this.#blas), inputs.blocks);
          } else algebra.addGram(gram, panel, job.count, this.#blas);
        }
      }
      if (!single) this.#scatter(gram, inputs.blocks);
      const sums = algebra.view(lastRow);
      return { vector: sums.slice(0, size), targetSquare: sums[size] };
    };
    return { run, dispose: () => runner.dispose() };
  }

  #scatter(dense: Dense, rows: Int32Array): void {
    if (!this.#target) throw new Error("no matrix is being filled");
    const { matrix, address: first } = this.#target;
    const [{ side, runs, starts }, { address, stride, norms }] = [matrix, dense];
    const { addDoubles, addFloats } = this.#pool.algebra.blocks(side);
    const [given, sideBytes] = [runsOf(rows), side * DOUBLE_BYTES];
    const [blockBytes, step] = [pitchOf(side) * sideBytes, norms === undefined ? sideBytes : side * SINGLE_BYTES];
    for (let k = 0; k < rows.length; k++) {
      const row = rows[k];
      const own = runs[row];
      // Each of the tile's runs lies within one of the row's, whose first block is `before`.
      for (let g = 0, r = 0, l = 0, before = starts[row]; l < k; g += 2) {
        for (; own[r + 1] <= given[g]; r += 2) before += own[r + 1] - own[r];
        const count = Math.min(given[g + 1], row) - given[g];
        const blocks = first + (before + given[g] - own[r]) * blockBytes;
        const from = address + k * side * stride + l * step;
        if (norms === undefined) addDoubles(blocks, count, from, stride);
        else addFloats(blocks, count, from, stride, norms + k * sideBytes, norms + l * sideBytes);
        l += count;
      }
    }
    this.#scatterDiagonal(dense, rows, matrix, first / DOUBLE_BYTES);
  }

  /** Above the diagonal, a tile holds leftovers. */
  #scatterDiagonal({ address, stride, norms }: Dense, rows: Int32Array, matrix: BlockMatrix, first: number): void {
    const [{ doubles }, { side, starts }] = [this.#pool.heap, matrix];
    const [floats, pitch, scales] = [new Float32Array(doubles.buffer), pitchOf(side), (norms ?? 0) / DOUBLE_BYTES];
    for (let k = 0; k < rows.length; k++) {
      for (let a = 0, i = k * side; a < side; a++, i++) {
        const from = address + i * stride;
        for (let j = k * side, to = first + ((starts[rows[k] + 1] - 1) * side + a) * pitch; j <= i; j++, to++) {
          doubles[to] +=
            norms === undefined
              ? doubles[from / DOUBLE_BYTES + j]
              : floats[from / SINGLE_BYTES + j] * doubles[scales + i] * doubles[scales + j];
        }
      }
    }
  }
}
