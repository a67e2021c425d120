/** Forms normal equations, or their right-hand side alone. */
import type { Inputs } from "../../graph/interpret.ts";
import {
  type Assembler,
  type AssemblyInputs,
  type Kernel,
  type LeastSquares,
  type NormalEquations,
  type Projection,
  SINGLE_EPSILON,
} from "../backend.ts";
import type { Blas } from "./blas.ts";
import { addDoubles, copyDoubles } from "./heap.ts";
import { type Gram, layOutPanels, type Span } from "./panels.ts";
import { SMALLEST_TASK_COST } from "./runner.ts";
import { ShardedSums } from "./shards.ts";
import { ACTION } from "./threads/job.ts";
import type { Pool } from "./threads/pool.ts";
import { DOUBLE_BYTES } from "./wasm/instructions.ts";

const MERGE_COST_PER_ENTRY = 2;
/** With fewer unknowns, converting costs what float32 saves. With more, the threads' workspaces take too much memory. */
const SINGLE_SIZES = { least: 100, most: 2500 };

type Transfer = typeof copyDoubles;

/** Moves the first `count` entries of a row to their unknowns' places. */
function scatterRow(
  target: Float64Array,
  to: number,
  source: Float64Array,
  from: number,
  count: number,
  spans: readonly Span[],
  transfer: Transfer,
): void {
  for (let i = 0, done = 0; done < count; done += spans[i++].length) {
    transfer(target, to + spans[i].offset, source, from + done, Math.min(spans[i].length, count - done));
  }
}

/** Moves a Gram matrix from the heap to its unknowns' places in the result, and returns its targetᵀ target. */
function scatter(
  { matrix, vector }: Pick<NormalEquations, "matrix" | "vector">,
  { stride, size, spans }: Gram,
  source: Float64Array,
  transfer: Transfer,
): number {
  const width = stride / DOUBLE_BYTES;
  let row = 0;
  for (const { offset, length } of spans) {
    for (let i = offset; i < offset + length; i++, row++) {
      scatterRow(matrix, i * vector.length, source, row * width, row + 1, spans, transfer);
    }
  }
  scatterRow(vector, 0, source, row * width, row, spans, transfer);
  return source[(size - 1) * (width + 1)];
}

export function createAssembler(
  pool: Pool,
  system: LeastSquares,
  blasFor: (samples: number) => Blas | undefined,
): Assembler {
  const layout = layOutPanels(system, false);
  const { grams, gramBytes } = layout;
  const sums = new ShardedSums(pool, layout);
  const arrays = { matrix: new Float64Array(system.size ** 2), vector: new Float64Array(system.size) };
  const gainsFromSingle = system.size >= SINGLE_SIZES.least && system.size <= SINGLE_SIZES.most && grams.length > 0;

  async function run(inputs: AssemblyInputs): Promise<NormalEquations> {
    const single = gainsFromSingle && inputs.singlePrecision === true;
    const job = sums.run(inputs, blasFor(inputs.count), single);
    const shards = job.tasks;
    if (shards > 1) {
      const mergeCost = (MERGE_COST_PER_ENTRY * (shards - 1) * gramBytes) / DOUBLE_BYTES / 2;
      const tasks = Math.max(1, Math.min(pool.threads, Math.floor(mergeCost / SMALLEST_TASK_COST)));
      sums.runner.run({ ...job, action: ACTION.mergeGrams, count: shards, tasks });
    }
    const isWhole = grams[0]?.size === system.size + 1;
    if (!isWhole) for (const array of Object.values(arrays)) array.fill(0);
    let targetSquare = 0;
    grams.forEach((gram, i) => {
      const source = pool.algebra.view(job.outputs + gram.address);
      targetSquare += scatter(arrays, gram, source, i === 0 ? copyDoubles : addDoubles);
    });
    return { matrix: arrays.matrix, vector: arrays.vector, targetSquare, epsilon: single ? SINGLE_EPSILON : undefined };
  }

  return { run, dispose: () => sums.runner.dispose() };
}

export function createProjector(pool: Pool, system: LeastSquares): Kernel<Projection> {
  const layout = layOutPanels(system, true);
  const sums = new ShardedSums(pool, layout);
  const vector = new Float64Array(system.size);

  async function run(inputs: Inputs): Promise<Projection> {
    const { outputs, tasks } = sums.run(inputs);
    const { doubles } = pool.heap;
    let targetSquare = 0;
    vector.fill(0);
    for (let shard = 0; shard < tasks; shard++) {
      for (const { address, size, spans } of layout.grams) {
        const from = (outputs + shard * layout.gramBytes + address) / DOUBLE_BYTES;
        scatterRow(vector, 0, doubles, from, size - 1, spans, addDoubles);
        targetSquare += doubles[from + size - 1];
      }
    }
    return { vector, targetSquare };
  }

  return { run, dispose: () => sums.runner.dispose() };
}
