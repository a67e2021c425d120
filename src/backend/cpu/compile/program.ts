/** From graphs to a module with two entries: `prologue`, once per run, and `block`, for each block of samples. */
import { type Node, sizeOf } from "../../../graph/node.ts";
import { call, DOUBLE_BYTES, VECTOR_BYTES } from "../wasm/instructions.ts";
import { compileModule } from "../wasm/module.ts";
import type { Routine } from "../wasm/routine.ts";
import { HOST_IMPORTS } from "./host.ts";
import { isRecomputed, type Stage, schedule, type Write } from "./schedule.ts";
import { stageRoutine, writeStage } from "./stage.ts";
import { Storage } from "./storage.ts";

type Entry = (uniforms: number, scratch: number, inputs: number, outputs: number, bytes: number) => void;

export interface Entries {
  readonly prologue: Entry;
  readonly block: Entry;
}

export interface Plan {
  readonly stages: readonly Stage[];
  readonly storage: Storage;
  /** The most samples that `block` takes. */
  readonly blockSize: number;
  readonly scratchBytes: number;
  /** Simple vector operations for each pair of samples, roughly. */
  readonly cost: number;
}

const SCRATCH_BUDGET_BYTES = 128 * 1024;
const BLOCK_SIZES = [128, 64, 32];
const SMALLEST_BLOCK = 16;

export function planProgram(writes: readonly Write[], uniforms: readonly Node[] = []): Plan {
  const stages = schedule(writes, uniforms);
  const storage = new Storage(stages, uniforms);
  const bytesPerSample = storage.heights.scratch * DOUBLE_BYTES;
  const blockSize = BLOCK_SIZES.find((size) => size * bytesPerSample <= SCRATCH_BUDGET_BYTES) ?? SMALLEST_BLOCK;
  const cost = stages.reduce((total, stage) => total + (stage.perSample ? stage.cost * sizeOf(stage.axes) : 0), 0);
  return { stages, storage, blockSize, scratchBytes: blockSize * bytesPerSample, cost };
}

function countUses(stages: readonly Stage[]): Map<Node, number> {
  const uses = new Map<Node, number>();
  const count = (node: Node): void => {
    uses.set(node, (uses.get(node) ?? 0) + 1);
    if (isRecomputed(node)) node.args.forEach(count);
  };
  for (const { steps } of stages) for (const step of steps) step.args.forEach(count);
  return uses;
}

export interface ProgramOptions {
  /** Bytes from one row to the next. */
  readonly inputStride: number;
  readonly outputStride: number;
  /** Outputs well below this are written as zero. */
  readonly negligible?: number;
}

/** Adds the constants of the elementary functions to the plan's storage. */
export function compileProgram({ stages, storage, blockSize }: Plan, options: ProgramOptions): WebAssembly.Module {
  const { inputStride: inputs, outputStride: outputs, negligible = 0 } = options;
  const strides = { uniforms: VECTOR_BYTES, scratch: blockSize * DOUBLE_BYTES, inputs, outputs };
  const context = { storage, strides, negligible, uses: countUses(stages) };
  const entry = (perSample: boolean): Routine => {
    const routine = stageRoutine();
    stages.forEach((stage, index) => {
      if (stage.perSample === perSample) routine.emit(call(HOST_IMPORTS.length + index, ...routine.parameters));
    });
    return routine;
  };
  const exports = { prologue: entry(false), block: entry(true) };
  const routines = [...stages.map((stage) => writeStage(stage, context)), exports.prologue, exports.block];
  return compileModule({ imports: HOST_IMPORTS, routines, exports });
}
