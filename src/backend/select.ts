/** Opens the backend that was asked for, or chooses one and says why. */
import { existsSync } from "node:fs";
import type { Backend, BackendName } from "./backend.ts";
import { createCpuBackend } from "./cpu/backend.ts";
import type { Device } from "./tfjs/device.ts";
import { CUDA_PACKAGE, DAWN_PACKAGE, isInstalled, UnavailableError } from "./tfjs/devices/packages.ts";

export interface Workload {
  readonly parameters: number;
  readonly samples: number;
  /** The relative accuracy that the method asks for. */
  readonly tolerance: number;
}

export interface BackendRequest {
  readonly name: BackendName | "auto";
  readonly threads?: number;
  /** Which card, from 0. */
  readonly device?: number;
  readonly workload: Workload;
}

export interface OpenedBackend {
  readonly backend: Backend;
  readonly reason: string;
}

/** Where devices come from. */
export interface Devices {
  isInstalled(name: GpuName): boolean;
  /** False if there is surely no card for it. */
  mayHaveCard(name: GpuName): boolean;
  /** Throws an `UnavailableError` that says what is missing. */
  open(name: Device["name"], index?: number): Promise<Device>;
}

/** In order of preference. */
export const GPU_BACKENDS = ["tfjs-gpu", "tfjs-webgpu"] as const;
type GpuName = (typeof GPU_BACKENDS)[number];

/** Samples × parameters² from which a GPU is taken: the CPU then needs longer than a GPU takes to launch its kernels. */
export const SMALLEST_GPU_WORK = 2e9;
export const FINEST_GPU_TOLERANCE = 1e-5;

/** Linux reaches a card through one of these. */
const CARD_FILES = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg", "/dev/mali0"];

export const DEVICES: Devices = {
  isInstalled: (name) => isInstalled(name === "tfjs-gpu" ? CUDA_PACKAGE : DAWN_PACKAGE),
  // Dawn's search is slow, and the drivers that it tries complain on stderr.
  mayHaveCard: (name) => name !== "tfjs-webgpu" || process.platform !== "linux" || CARD_FILES.some(existsSync),
  async open(name, index) {
    if (name === "tfjs-gpu") return (await import("./tfjs/devices/cuda.ts")).openCuda(index);
    if (name === "tfjs-webgpu") return (await import("./tfjs/devices/webgpu.ts")).openWebGpu(index);
    return (await import("./tfjs/devices/wasm.ts")).openWasm();
  },
};

export async function openBackend(request: BackendRequest, devices: Devices = DEVICES): Promise<OpenedBackend> {
  const { device, reason } = await chooseDevice(request, devices);
  const host = createCpuBackend({ threads: request.threads });
  if (!device) return { backend: host, reason };
  const { createTfjsBackend } = await import("./tfjs/backend.ts");
  return { backend: createTfjsBackend(device, host), reason };
}

/** No device means the CPU. */
interface Choice {
  readonly device?: Device;
  readonly reason: string;
}

async function chooseDevice({ name, device: index, workload }: BackendRequest, devices: Devices): Promise<Choice> {
  if (name === "cpu") return { reason: "as requested" };
  if (name !== "auto") return { device: await devices.open(name, index), reason: "as requested" };
  if (workload.samples * workload.parameters ** 2 < SMALLEST_GPU_WORK) {
    return { reason: "the problem is too small to gain from a GPU" };
  }
  if (workload.tolerance < FINEST_GPU_TOLERANCE) {
    return { reason: `a tolerance of ${workload.tolerance.toExponential(0)} is beyond a GPU's float32` };
  }
  return findGpu(index, devices);
}

async function findGpu(index: number | undefined, devices: Devices): Promise<Choice> {
  const obstacles: string[] = [];
  for (const name of GPU_BACKENDS.filter(devices.isInstalled)) {
    if (!devices.mayHaveCard(name)) {
      obstacles.push(`there is no card for ${name}`);
      continue;
    }
    try {
      const device = await devices.open(name, index);
      if (device.isGpu) return { device, reason: "a GPU was found, and the problem is large enough to gain from it" };
      device.close();
      obstacles.push(`${name} has only a software device`);
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
      obstacles.push(error.problem);
    }
  }
  return { reason: `${obstacles.join("; ") || "no GPU package is installed"}; see ngal doctor` };
}
