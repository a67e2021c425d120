/**
 * tfjs-node numbers its native tensors with a signed 32-bit integer, and frees none whose number has rolled over
 * (tensorflow/tfjs#8735). Only a new process starts the count again.
 */
import type { Device, Tf } from "../device.ts";

/** What is used of the package's addon. */
interface Binding {
  readonly TF_FLOAT: number;
  createTensor(shape: number[], type: number, values: Float32Array): number;
  deleteTensor(id: number): void;
}

/** The last eighth is left for the step under way: it lasts for hours. */
const MOST_HANDLES = 2 ** 31 - 2 ** 28;

export function watchHandles(tf: Tf): Pick<Device, "fault" | "needsFreshProcess"> {
  const { binding } = tf.backend() as unknown as { binding: Binding };
  /** The number of a new tensor is the count of all before it. */
  const count = (): number => {
    const id = binding.createTensor([], binding.TF_FLOAT, new Float32Array(1));
    binding.deleteTensor(id);
    return id >>> 0;
  };
  return {
    needsFreshProcess: () => count() >= MOST_HANDLES,
    fault: () =>
      count() < 2 ** 31
        ? undefined
        : {
            cause: "TensorFlow has made 2³¹ tensors in this process, and would leak every further one",
            advice: "`ngal run` goes on in a fresh process in time, except during the fit. Or use tfjs-webgpu.",
          },
  };
}
