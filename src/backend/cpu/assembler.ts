/**
 * Forms normal equations. The samples are dealt into shards, each with Gram matrices of its own, which are added in
 * order. The shards depend on the problem and the machine alone, so no bit of a result depends on the threads.
 */
import { cpus } from "node:os";
import type { Inputs } from "../../graph/interpret.ts";
import type { Kernel, LeastSquares, NormalEquations } from "../backend.ts";
import type { Blas } from "./blas.ts";
import { planProgram } from "./compile/program.ts";
import { copyDoubles, strideFor } from "./heap.ts";
import { type Gram, layOutPanels } from "./panels.ts";
import { Runner, SMALLEST_TASK_COST } from "./runner.ts";
import { ACTION } from "./threads/job.ts";
import type { Pool } from "./threads/pool.ts";
import { DOUBLE_BYTES } from "./wasm/instructions.ts";

/** Products of smaller entries would be subnormal, which many processors handle a hundred times slower. */
const NEGLIGIBLE = 1e-150;

const PANEL_DEPTH = 128;
const ROUND_SAMPLES = 16_384;
const MOST_SHARDS = 32;
const FEWEST_SAMPLES_PER_SHARD = 128;
const SHARD_BUDGET_BYTES = 2 ** 28;
const MERGE_COST_PER_ENTRY = 2;

let processors: number | undefined;

function countShards(samples: number, costPerPair: number, shardBytes: number): number {
  processors ??= cpus().length;
  const limits = [
    processors,
    MOST_SHARDS,
    samples / FEWEST_SAMPLES_PER_SHARD,
    (samples * costPerPair) / 2 / SMALLEST_TASK_COST,
    // Two shards are worth their memory for all but the very largest matrices.
    Math.max(SHARD_BUDGET_BYTES / shardBytes, shardBytes < 2 * SHARD_BUDGET_BYTES ? 2 : 1),
  ];
  return Math.max(1, Math.floor(Math.min(...limits)));
}

function addDoubles(target: Float64Array, to: number, source: Float64Array, from: number, count: number): void {
  for (let i = 0; i < count; i++) target[to + i] += source[from + i];
}

/** Moves a Gram matrix from the heap to its unknowns' places in the result, and returns its targetᵀ target. */
function scatter(
  { matrix, vector }: Omit<NormalEquations, "targetSquare">,
  { stride, size, spans }: Gram,
  source: Float64Array,
  transfer: typeof copyDoubles,
): number {
  const width = stride / DOUBLE_BYTES;
  const transferRow = (target: Float64Array, to: number, row: number, columns: number): void => {
    for (let i = 0, done = 0; done < columns; done += spans[i++].length) {
      transfer(target, to + spans[i].offset, source, row * width + done, Math.min(spans[i].length, columns - done));
    }
  };
  let row = 0;
  for (const { offset, length } of spans) {
    for (let i = offset; i < offset + length; i++, row++) transferRow(matrix, i * vector.length, row, row + 1);
  }
  transferRow(vector, 0, row, row);
  return source[(size - 1) * (width + 1)];
}

export function createAssembler(pool: Pool, system: LeastSquares, blas: Blas | undefined): Kernel<NormalEquations> {
  const { writes, panels, grams, height, gramBytes } = layOutPanels(system);
  const plan = planProgram(writes);
  const stride = strideFor(PANEL_DEPTH);
  const runner = new Runner(pool, plan, {
    capacity: ROUND_SAMPLES,
    outputStride: stride,
    negligible: NEGLIGIBLE,
    panelBytes: height * stride,
    layout: {
      depth: PANEL_DEPTH,
      panels: panels.map(({ row, size, gram }) => ({ address: row * stride, stride, size, gram })),
      grams,
      shardBytes: gramBytes,
    },
  });
  const cost = panels.reduce((total, { size }) => total + size ** 2 / 2, plan.cost);
  const arrays = { matrix: new Float64Array(system.size ** 2), vector: new Float64Array(system.size) };

  function collect(address: number): NormalEquations {
    const isWhole = grams[0]?.size === system.size + 1;
    if (!isWhole) for (const array of Object.values(arrays)) array.fill(0);
    let targetSquare = 0;
    grams.forEach((gram, i) => {
      const source = pool.heap.doubles.subarray((address + gram.address) / DOUBLE_BYTES);
      targetSquare += scatter(arrays, gram, source, i === 0 ? copyDoubles : addDoubles);
    });
    return { matrix: arrays.matrix, vector: arrays.vector, targetSquare };
  }

  async function run(inputs: Inputs): Promise<NormalEquations> {
    const shards = countShards(inputs.count, cost, gramBytes);
    const job = runner.begin(inputs, shards * gramBytes);
    job.tasks = shards;
    job.blas = blas ? 1 : 0;
    for (let first = 0; first === 0 || first < inputs.count; first += ROUND_SAMPLES) {
      job.action = first === 0 ? ACTION.startGrams : ACTION.addToGrams;
      job.count = Math.min(ROUND_SAMPLES, inputs.count - first);
      runner.copyColumns(inputs, job, first);
      runner.run(job);
    }
    if (shards > 1) {
      const mergeCost = (MERGE_COST_PER_ENTRY * (shards - 1) * gramBytes) / DOUBLE_BYTES / 2;
      const tasks = Math.max(1, Math.min(pool.threads, Math.floor(mergeCost / SMALLEST_TASK_COST)));
      runner.run({ ...job, action: ACTION.mergeGrams, count: shards, tasks });
    }
    return collect(job.outputs);
  }

  return { run, dispose: () => runner.dispose() };
}
