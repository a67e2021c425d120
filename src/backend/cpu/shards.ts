/**
 * Sums over the samples. They are dealt into shards, each with sums of its own, which are added in order. The shards
 * depend on the problem and the machine alone, so no bit of a result depends on the threads.
 */
import { cpus } from "node:os";
import type { Inputs } from "../../graph/interpret.ts";
import type { Blas } from "./blas.ts";
import { planProgram } from "./compile/program.ts";
import { workspaceBytes } from "./dense/single-gram.ts";
import { strideFor } from "./heap.ts";
import type { Panels } from "./panels.ts";
import { Runner, SMALLEST_TASK_COST } from "./runner.ts";
import { ACTION, type Job } from "./threads/job.ts";
import type { Pool } from "./threads/pool.ts";

/** Products of smaller entries would be subnormal, which many processors handle a hundred times slower. */
export const NEGLIGIBLE = 1e-150;

const PANEL_DEPTH = 256;
const ROUND_SAMPLES = 16_384;
const MOST_SHARDS = 32;
const FEWEST_SAMPLES_PER_SHARD = 128;
const SHARD_BUDGET_BYTES = 2 ** 28;

let processors: number | undefined;

function countShards(samples: number, costPerPair: number, shardBytes: number): number {
  const limits = [
    MOST_SHARDS,
    samples / FEWEST_SAMPLES_PER_SHARD,
    (samples * costPerPair) / 2 / SMALLEST_TASK_COST,
    // Two shards are worth their memory for all but the very largest matrices.
    Math.max(SHARD_BUDGET_BYTES / shardBytes, shardBytes < 2 * SHARD_BUDGET_BYTES ? 2 : 1),
  ];
  const wanted = Math.floor(Math.min(...limits));
  if (wanted <= 1) return 1;
  processors ??= cpus().length;
  return Math.max(1, Math.min(wanted, processors));
}

export class ShardedSums {
  readonly runner: Runner;
  readonly #pool: Pool;
  readonly #layout: Panels;
  readonly #cost: number;

  constructor(pool: Pool, layout: Panels) {
    const { writes, panels, grams, height, gramBytes, lastRowOnly } = layout;
    const plan = planProgram(writes);
    const stride = strideFor(PANEL_DEPTH);
    this.#pool = pool;
    this.#layout = layout;
    this.#cost = panels.reduce((total, { size }) => total + (lastRowOnly ? size : size ** 2 / 2), plan.cost);
    this.runner = new Runner(pool, plan, {
      capacity: ROUND_SAMPLES,
      outputStride: stride,
      negligible: NEGLIGIBLE,
      panelBytes: height * stride,
      layout: {
        depth: PANEL_DEPTH,
        panels: panels.map(({ row, size, gram }) => ({ address: row * stride, stride, size, gram })),
        grams,
        shardBytes: gramBytes,
        lastRowOnly,
      },
    });
  }

  /** Returns the job: it has a task for each shard, and they follow each other from its `outputs`. */
  run(inputs: Inputs, blas?: Blas, single = false): Job {
    const { heap, threads } = this.#pool;
    const { grams, gramBytes } = this.#layout;
    const shards = countShards(inputs.count, this.#cost, gramBytes);
    const job = this.runner.begin(inputs, shards * gramBytes);
    job.tasks = shards;
    job.blas = blas ? 1 : 0;
    if (single) {
      job.singleBytes = Math.max(...grams.map(({ size }) => workspaceBytes(size, PANEL_DEPTH)));
      heap.allocate(threads * job.singleBytes);
      job.top = heap.top;
    }
    for (let first = 0; first === 0 || first < inputs.count; first += ROUND_SAMPLES) {
      job.action = first === 0 ? ACTION.startGrams : ACTION.addToGrams;
      job.count = Math.min(ROUND_SAMPLES, inputs.count - first);
      this.runner.copyColumns(inputs, job, first);
      this.runner.run(job);
    }
    return job;
  }
}
