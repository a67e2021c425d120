/** TensorFlow.js on WebAssembly: the GPU code path on any machine. It has no threads under Node. */
import type { Device, Tuning } from "../device.ts";
import { importPackage, loadCore, UnavailableError } from "./packages.ts";

/** Blocks whose tensors stay in the processor's cache. */
const TUNING: Tuning = { blockBytes: 64 * 2 ** 20, blockSamples: 1024, splitWork: 2e8, panels: 5 };

export async function openWasm(): Promise<Device> {
  const tf = loadCore();
  importPackage("@tensorflow/tfjs-backend-wasm");
  if (!(await tf.setBackend("wasm")))
    throw new UnavailableError("tfjs-wasm", "WebAssembly did not start", "Use --backend cpu.");
  return {
    name: "tfjs-wasm",
    description: "WebAssembly, 1 thread",
    isGpu: false,
    tf,
    registeredAs: "wasm",
    tuning: TUNING,
    close: () => {},
  };
}
