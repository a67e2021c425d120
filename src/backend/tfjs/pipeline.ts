/** What evaluators and assemblers share: stage the inputs, compile a program for them, run it block by block. */
import type { Inputs } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import type { Backend } from "../backend.ts";
import { batch } from "./batch/batch.ts";
import { activate, type Device, type Tensor, type Tuning } from "./device.ts";
import { lower } from "./lower.ts";
import { Program } from "./program.ts";
import type { Scaled } from "./scaled.ts";
import { execute, release, type Schedule, schedule } from "./schedule.ts";
import { createStaging, type Staged } from "./staging.ts";
import type { Feed, Value } from "./value.ts";

/** A caller's use of the lowered roots. */
export interface Plan {
  readonly outputs: readonly Value[];
  /** How many numbers per sample the caller adds while it consumes the outputs. */
  readonly extraPerSample: number;
}

export interface Block {
  readonly start: number;
  /** Samples in the tensors, padding included. */
  readonly width: number;
  /** The plan's outputs. They are freed when the next block is asked for. */
  readonly outputs: readonly Tensor[];
}

export interface Pass<P extends Plan> {
  readonly plan: P;
  readonly hostValues: Staged["hostValues"];
  readonly blocks: Iterable<Block>;
}

export interface Pipeline<P extends Plan> {
  start(inputs: Inputs): Promise<Pass<P>>;
  dispose(): void;
}

export type Planner<P extends Plan> = (p: Program, roots: Scaled[], padding: Value) => P;

const PROGRAMS_KEPT = 16;

export function createPipeline<P extends Plan>(
  device: Device,
  host: Backend,
  roots: readonly Node[],
  planner: Planner<P>,
): Pipeline<P> {
  const staging = createStaging(roots, host);
  const compiled = new Map<string, { plan: P; steps: Schedule }>();

  function compile(staged: Staged): { plan: P; steps: Schedule } {
    const p = new Program();
    const { nodes, padding } = staged.declare(p);
    const plan = planner(p, lower(p, roots, nodes), padding);
    return { plan, steps: schedule(batch(plan.outputs)) };
  }

  return {
    async start(inputs: Inputs): Promise<Pass<P>> {
      const staged = await staging.run(inputs);
      const { plan, steps } = compiled.get(staged.signature) ?? compile(staged);
      if (compiled.size >= PROGRAMS_KEPT) compiled.clear();
      compiled.set(staged.signature, { plan, steps });
      const perSample = staged.blockRows + steps.peakPerSample + plan.extraPerSample;
      const width = blockWidth(inputs.count, perSample, device.tuning);
      return { plan, hostValues: staged.hostValues, blocks: runBlocks(device, steps, staged, inputs.count, width) };
    },
    dispose: () => staging.dispose(),
  };
}

/** Widths are multiples of this, which suits vector instructions. */
const ALIGNMENT = 8;

/** Blocks of one width within the budget, with little padding. */
function blockWidth(count: number, numbersPerSample: number, tuning: Tuning): number {
  const affordable = Math.min(tuning.blockSamples, tuning.blockBytes / (4 * numbersPerSample));
  const widest = ALIGNMENT * Math.max(1, Math.floor(affordable / ALIGNMENT));
  return ALIGNMENT * Math.ceil(count / Math.ceil(count / widest) / ALIGNMENT);
}

function* runBlocks(device: Device, steps: Schedule, staged: Staged, count: number, width: number): Generator<Block> {
  if (steps.outputs.length === 0 || count === 0) return;
  const { tf } = device;
  const tensors: (Tensor | undefined)[] = [];
  activate(device);
  const shared = tf.tensor1d(staged.shared);
  let block: Tensor | undefined;
  try {
    for (let start = 0; start < count; start += width) {
      activate(device);
      block = tf.tensor2d(staged.block(start, width), [staged.blockRows, width]);
      const feed: Feed = { tf, shared, block, width };
      if (start === 0) execute(steps.once, feed, tensors);
      execute(steps.eachBlock, feed, tensors);
      block.dispose();
      yield { start, width, outputs: steps.outputs.map(({ index }) => tensors[index] as Tensor) };
      for (const output of steps.outputs) if (output.perBlock) release(output, tensors);
    }
  } finally {
    for (const tensor of [shared, block, ...tensors]) tensor?.dispose();
  }
}
