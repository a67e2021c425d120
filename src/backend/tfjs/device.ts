/** What the TensorFlow.js backends differ in: how they start, and the sizes of work that suit them. */
import type * as TensorFlow from "@tensorflow/tfjs-core";
import { NumericalError } from "../../support/errors.ts";
import type { BackendName } from "../backend.ts";

export type Tf = typeof TensorFlow;
export type Tensor = TensorFlow.Tensor;

export interface Tuning {
  /** The memory budget for the tensors of one block of samples. */
  readonly blockBytes: number;
  /** The most samples in a block. */
  readonly blockSamples: number;
  /** Up to this many samples × unknowns², products are split for accuracy, which triples their cost. */
  readonly splitWork: number;
  /** The Jacobian is cut into about this many panels, and only the products below the diagonal are formed. */
  readonly panels: number;
}

/** Few, large operations: on a GPU, launching one costs as much as a million multiplications. */
export const GPU_TUNING: Tuning = { blockBytes: 256 * 2 ** 20, blockSamples: 32_768, splitWork: Infinity, panels: 1 };

export interface Device {
  readonly name: Exclude<BackendName, "cpu">;
  readonly description: string;
  /** False for anything that computes on the host's processor, a software rasteriser included. */
  readonly isGpu: boolean;
  readonly tf: Tf;
  /** The name under which TensorFlow.js knows it. */
  readonly registeredAs: string;
  readonly tuning: Tuning;
  /** What has gone wrong on a device that does not throw, and would hand back stale numbers. */
  fault?(): { readonly cause: string; readonly advice: string } | undefined;
  /** As the backend's. */
  needsFreshProcess?(): boolean;
  close(): void;
}

/** TensorFlow.js has one current backend per process. Call this before tensor work, and again after every `await`. */
export function activate({ tf, registeredAs }: Device): void {
  // For a backend that has started, the switch is made before the promise is returned.
  if (tf.getBackend() !== registeredAs) void tf.setBackend(registeredAs);
}

export async function download(device: Device, tensor: Tensor): Promise<Float32Array> {
  const data = await tensor.data<"float32">();
  const fault = device.fault?.();
  if (!fault) return data;
  throw new NumericalError(`${device.name} failed: ${fault.cause}`, fault.advice);
}
