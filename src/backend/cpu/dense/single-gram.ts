/** Adds a panel to a Gram matrix with float32 products. The target's row stays in float64. */
import type { Blas } from "../blas.ts";
import { CACHE_LINE_BYTES, roundUp, strideFor } from "../heap.ts";
import { DOUBLE_BYTES, SINGLE_BYTES } from "../wasm/instructions.ts";
import type { Algebra, Matrix } from "./algebra.ts";
import { createSingleKernels, SINGLE_LANES, type SingleKernels } from "./single.ts";

const floatStrideFor = (length: number): number => strideFor((length * SINGLE_BYTES) / DOUBLE_BYTES);

/** Offsets within one thread's workspace, for panels of so many rows and columns. */
function layOut(size: number, depth: number): Record<"norms" | "floats" | "product" | "bytes", number> {
  const rows = roundUp(size, SINGLE_LANES);
  const floats = roundUp((rows + 1) * DOUBLE_BYTES, CACHE_LINE_BYTES);
  const product = floats + rows * floatStrideFor(depth);
  return { norms: 0, floats, product, bytes: product + rows * floatStrideFor(rows) };
}

export const workspaceBytes = (size: number, depth: number): number => layOut(size, depth).bytes;

export class SingleGram {
  readonly #algebra: Algebra;
  readonly #fullDepth: number;
  readonly #kernels: SingleKernels;

  /** For panels whose rows have room for `fullDepth` samples. */
  constructor(algebra: Algebra, fullDepth: number) {
    this.#algebra = algebra;
    this.#fullDepth = fullDepth;
    this.#kernels = createSingleKernels(algebra.heap.memory, strideFor(fullDepth), floatStrideFor(fullDepth));
  }

  add(gram: Matrix, panel: Matrix, depth: number, workspace: number, blas: Blas | undefined): void {
    const unknowns = panel.size - 1;
    this.#algebra.addProjection(gram.address + unknowns * gram.stride, panel, depth);
    if (unknowns === 0) return;
    const { address, stride, norms } = this.multiply(panel, depth, workspace, blas);
    this.#kernels.addTo(gram.address, gram.stride, address, stride, norms, unknowns);
  }

  /** The Gram matrix of the rows before the target's, each over its norm, as floats in the workspace. */
  multiply(panel: Matrix, depth: number, workspace: number, blas: Blas | undefined): Matrix & { norms: number } {
    const [algebra, kernels, unknowns] = [this.#algebra, this.#kernels, panel.size - 1];
    const offsets = layOut(panel.size, this.#fullDepth);
    const [norms, floats, product] = [offsets.norms, offsets.floats, offsets.product].map((at) => workspace + at);
    const [rows, width] = [roundUp(unknowns, SINGLE_LANES), algebra.padColumns(panel, depth, SINGLE_LANES)];
    const [stride, productStride] = [floatStrideFor(this.#fullDepth), floatStrideFor(rows)];
    kernels.normalize(floats, norms, panel.address, unknowns, width * DOUBLE_BYTES);
    algebra.vectors.clear(floats + unknowns * stride, (rows - unknowns) * stride);
    if (blas) {
      const [c, a] = [algebra.view(product), algebra.view(floats)];
      blas.singleGram(c, productStride / SINGLE_BYTES, a, stride / SINGLE_BYTES, rows, width);
    } else {
      kernels.gram(product, productStride, floats, rows, width * SINGLE_BYTES);
    }
    return { address: product, stride: productStride, size: unknowns, norms };
  }
}
