/** M for local units: each tile of samples adds only to the entries of the units that reach it. */
import type { LeastSquares, Projection } from "../../backend/backend.ts";
import type { Inputs } from "../../graph/interpret.ts";
import type { Axis } from "../../graph/node.ts";
import type { Kernels } from "../context.ts";
import { denseSystem } from "./dense.ts";
import type { LinearSystem } from "./system.ts";
import { resizedSystem, type Tile, type Tiling, tiled } from "./tiles.ts";

export interface SparseAssembler {
  assemble(inputs: Inputs, tiling: Tiling): Promise<LinearSystem>;
  /** F and ‖r‖² alone. */
  project(inputs: Inputs, tiling: Tiling): Promise<Projection>;
}

/** `system` is stated for the units of `axis`, and serves any number of them. */
export function sparseAssembler(kernels: Kernels, axis: Axis, system: LeastSquares): SparseAssembler {
  const { backend } = kernels;
  const blocks = system.size / axis.size;
  const assembleTiles = tiled(kernels, (capacity) => backend.assembler(resizedSystem(system, axis, capacity)));
  const projectTiles = tiled(kernels, (capacity) => backend.projector(resizedSystem(system, axis, capacity)));
  let storage = new Float64Array(0);

  function addVector(whole: Float64Array, part: Float64Array, { units }: Tile, capacity: number): void {
    const all = whole.length / blocks;
    for (let b = 0; b < blocks; b++) {
      for (let k = 0; k < units.length; k++) whole[b * all + units[k]] += part[b * capacity + k];
    }
  }

  function addMatrix(whole: Float64Array, part: Float64Array, { units }: Tile, capacity: number, all: number): void {
    for (let a = 0; a < blocks; a++) {
      for (let k = 0; k < units.length; k++) {
        for (let b = 0; b <= a; b++) {
          const to = (a * all + units[k]) * blocks * all + b * all;
          const from = (a * capacity + k) * blocks * capacity + b * capacity;
          const end = b < a ? units.length : k + 1;
          for (let l = 0; l < end; l++) whole[to + units[l]] += part[from + l];
        }
      }
    }
  }

  return {
    async assemble(inputs, tiling) {
      const size = blocks * tiling.units;
      // Room to grow, since a network changes size often.
      if (storage.length < size * size) storage = new Float64Array(Math.ceil(1.2 * size * size));
      const [matrix, vector] = [storage.subarray(0, size * size), new Float64Array(size)];
      for (let i = 0; i < size; i++) matrix.fill(0, i * size, i * size + i + 1);
      let targetSquare = 0;
      kernels.assemblies++;
      await assembleTiles(inputs, tiling, (part, tile, capacity) => {
        addMatrix(matrix, part.matrix, tile, capacity, tiling.units);
        addVector(vector, part.vector, tile, capacity);
        targetSquare += part.targetSquare;
      });
      return denseSystem(backend, { matrix, vector, targetSquare });
    },
    async project(inputs, tiling) {
      const vector = new Float64Array(blocks * tiling.units);
      let targetSquare = 0;
      await projectTiles(inputs, tiling, (part, tile, capacity) => {
        addVector(vector, part.vector, tile, capacity);
        targetSquare += part.targetSquare;
      });
      return { vector, targetSquare };
    },
  };
}
