import { readFileSync } from "node:fs";
import { createCpuBackend } from "../../src/backend/cpu/backend.ts";
import { createTfjsBackend } from "../../src/backend/tfjs/backend.ts";
import type { Device, Tuning } from "../../src/backend/tfjs/device.ts";
import { DEVICES } from "../../src/backend/tfjs/devices/machine.ts";
import { UnavailableError } from "../../src/backend/tfjs/devices/packages.ts";

const required = ["tfjs-wasm", ...(process.env.NGAL_TEST_REQUIRE?.split(",") ?? [])];
const card = process.env.NGAL_TEST_DEVICE ? Number(process.env.NGAL_TEST_DEVICE) : undefined;
const invoked = new Set<string>();

/** Every device that starts on this machine. The others are named on stderr, or are an error if required. */
export async function openDevices(): Promise<Device[]> {
  const devices: Device[] = [];
  for (const name of ["tfjs-wasm", "tfjs-webgpu", "tfjs-gpu"] as const) {
    try {
      devices.push(await DEVICES.open(name, card));
    } catch (error) {
      if (!(error instanceof UnavailableError) || required.includes(name)) throw error;
      process.stderr.write(`SKIPPED on ${name}: ${error.problem}\n`);
    }
  }
  watchKernels(devices[0], (name) => invoked.add(name));
  return devices;
}

/** Reports each kernel after it ran, on any device, until the returned function is called. */
export function watchKernels({ tf }: Device, listener: (name: string) => void): () => void {
  const engine = tf.engine();
  const { runKernel } = engine;
  engine.runKernel = ((name, inputs, attributes) => {
    const result = runKernel.call(engine, name, inputs, attributes);
    listener(name);
    return result;
  }) as typeof runKernel;
  return () => {
    engine.runKernel = runKernel;
  };
}

export function kernelsMissingOnCuda(): string[] {
  if (invoked.size === 0) throw new Error("no kernel was seen to run");
  const registered = readFileSync(new URL("../fixtures/tfjs-node-kernels.txt", import.meta.url), "utf8").split("\n");
  return [...invoked].filter((name) => !registered.includes(name));
}

export const host = createCpuBackend({ threads: 1 });

/** Not to be disposed: tests share the device and the host. */
export function backendOn(device: Device, tuning: Partial<Tuning> = {}) {
  return createTfjsBackend({ ...device, tuning: { ...device.tuning, ...tuning } }, host);
}
