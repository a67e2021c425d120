/** The order in which a program's values are computed and freed. */
import { sizeOf } from "../../graph/node.ts";
import type { Tensor } from "./device.ts";
import { type Feed, type Value, valuesUnder } from "./value.ts";

interface Step {
  readonly value: Value;
  /** The operands that no later step reads. */
  readonly spent: readonly Value[];
}

export interface Schedule {
  readonly outputs: readonly Value[];
  readonly once: readonly Step[];
  readonly eachBlock: readonly Step[];
  /** The most numbers per sample that are alive at any time. */
  readonly peakPerSample: number;
}

export function schedule(outputs: readonly Value[]): Schedule {
  const order = valuesUnder(outputs).sort((a, b) => Number(a.perBlock) - Number(b.perBlock));

  const lastReader = new Map(order.flatMap((value) => value.args.map((arg) => [arg, value] as const)));
  for (const output of outputs) lastReader.delete(output);
  const steps = order.map((value) => ({
    value,
    spent: [...new Set(value.args)].filter((arg) => lastReader.get(arg) === value && arg.perBlock === value.perBlock),
  }));
  return {
    outputs,
    once: steps.filter(({ value }) => !value.perBlock),
    eachBlock: steps.filter(({ value }) => value.perBlock),
    peakPerSample: peakPerSample(steps),
  };
}

function peakPerSample(steps: readonly Step[]): number {
  const sizePerSample = (value: Value): number => (value.perSample ? sizeOf(value.axes) : 0);
  let [alive, peak] = [0, 0];
  for (const { value, spent } of steps) {
    alive += sizePerSample(value);
    peak = Math.max(peak, alive);
    for (const arg of spent) alive -= sizePerSample(arg);
  }
  return peak;
}

/** Runs steps on a table of tensors by value index. What is left in the table is the caller's to free. */
export function execute(steps: readonly Step[], feed: Feed, tensors: (Tensor | undefined)[]): void {
  const lookUp = ({ index }: Value): Tensor => tensors[index] as Tensor;
  for (const { value, spent } of steps) {
    tensors[value.index] = value.compute(feed, value.args.map(lookUp));
    for (const arg of spent) release(arg, tensors);
  }
}

export function release({ index }: Value, tensors: (Tensor | undefined)[]): void {
  tensors[index]?.dispose();
  tensors[index] = undefined;
}
