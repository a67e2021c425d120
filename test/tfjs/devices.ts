import { createCpuBackend } from "../../src/backend/cpu/backend.ts";
import { DEVICES } from "../../src/backend/select.ts";
import { createTfjsBackend } from "../../src/backend/tfjs/backend.ts";
import type { Device, Tuning } from "../../src/backend/tfjs/device.ts";
import { UnavailableError } from "../../src/backend/tfjs/devices/packages.ts";

const required = ["tfjs-wasm", ...(process.env.NGAL_TEST_REQUIRE?.split(",") ?? [])];
const card = process.env.NGAL_TEST_DEVICE ? Number(process.env.NGAL_TEST_DEVICE) : undefined;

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
  return devices;
}

export const host = createCpuBackend({ threads: 1 });

/** Not to be disposed: tests share the device and the host. */
export function backendOn(device: Device, tuning: Partial<Tuning> = {}) {
  return createTfjsBackend({ ...device, tuning: { ...device.tuning, ...tuning } }, host);
}
