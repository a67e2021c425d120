import type { Inputs } from "../../graph/interpret.ts";
import { type Node, sizeOf } from "../../graph/node.ts";
import type { Kernel } from "../backend.ts";
import { shortened } from "../horner.ts";
import { planProgram } from "./compile/program.ts";
import type { Write } from "./compile/schedule.ts";
import { copyDoubles, roundUp, strideFor } from "./heap.ts";
import { Runner, SMALLEST_TASK_COST } from "./runner.ts";
import { ACTION } from "./threads/job.ts";
import type { Pool } from "./threads/pool.ts";
import { DOUBLE_BYTES } from "./wasm/instructions.ts";

/** The samples go through the heap in rounds, whose inputs and outputs should stay in the cache. */
const ROUND_BYTES = 2 ** 20;
const LARGEST_ROUND = 16_384;
const TASKS_PER_THREAD = 4;

export function createEvaluator(pool: Pool, given: readonly Node[]): Kernel<Float64Array[]> {
  const outputs = shortened(given);
  const writes = new Map<Node, Write>();
  let height = 0;
  for (const node of outputs) {
    if (!node.perSample || writes.has(node)) continue;
    writes.set(node, { op: "write", row: height, axes: node.axes, args: [node] });
    height += sizeOf(node.axes);
  }
  const uniforms = outputs.filter((node) => !node.perSample);
  const plan = planProgram([...writes.values()], uniforms);
  const bytesPerSample = (height + plan.storage.heights.inputs) * DOUBLE_BYTES;
  const capacity = Math.min(LARGEST_ROUND, roundUp(ROUND_BYTES / bytesPerSample, plan.blockSize));
  const outputStride = strideFor(capacity);
  const runner = new Runner(pool, plan, { capacity, outputStride });

  function broadcastUniform(node: Node, result: Float64Array, address: number, count: number): void {
    const { doubles } = pool.heap;
    const start = address / DOUBLE_BYTES + 2 * plan.storage.rowOf(node);
    for (let row = 0, at = 0; at < result.length; row++) {
      for (let sample = 0; sample < count; sample++) result[at++] = doubles[start + 2 * row];
    }
  }

  async function run(inputs: Inputs): Promise<Float64Array[]> {
    const { count } = inputs;
    const job = runner.begin(inputs, height * outputStride);
    const results = outputs.map((node) => new Float64Array(sizeOf(node.axes) * count));
    outputs.forEach((node, i) => {
      if (!node.perSample) broadcastUniform(node, results[i], job.uniforms, count);
    });
    job.action = ACTION.evaluate;
    for (let first = 0; first < count && height > 0; first += capacity) {
      job.count = Math.min(capacity, count - first);
      const worthwhile = Math.floor((plan.cost * job.count) / 2 / SMALLEST_TASK_COST);
      job.tasks = Math.max(1, Math.min(worthwhile, pool.threads > 1 ? TASKS_PER_THREAD * pool.threads : 1));
      runner.copyColumns(inputs, job, first);
      runner.run(job);
      outputs.forEach((node, i) => {
        const write = writes.get(node);
        for (let row = 0; write && row * count < results[i].length; row++) {
          const from = (job.outputs + (write.row + row) * outputStride) / DOUBLE_BYTES;
          copyDoubles(results[i], row * count + first, pool.heap.doubles, from, job.count);
        }
      });
    }
    return results;
  }

  return { run, dispose: () => runner.dispose() };
}
