/** Opens the backend that was asked for, or chooses one and says why. */
import type { Backend, BackendName } from "./backend.ts";
import { createCpuBackend } from "./cpu/backend.ts";
import type { Device } from "./tfjs/device.ts";
import { DEVICES, type Devices } from "./tfjs/devices/machine.ts";
import { GPU_BACKENDS, type GpuName, isGpuName, UnavailableError } from "./tfjs/devices/packages.ts";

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
  /** Is told what the user should know before the device starts. */
  readonly onWarning?: (message: string) => void;
}

export interface OpenedBackend {
  readonly backend: Backend;
  readonly reason: string;
}

/** Samples × parameters² from which a GPU is taken: the CPU then needs longer than a GPU takes to launch its kernels. */
export const SMALLEST_GPU_WORK = 2e9;
export const FINEST_GPU_TOLERANCE = 1e-5;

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

/** Why `auto` would not look for a GPU. */
function reasonForCpu({ samples, parameters, tolerance }: Workload): string | undefined {
  if (samples * parameters ** 2 < SMALLEST_GPU_WORK) return "the problem is too small to gain from a GPU";
  if (tolerance >= FINEST_GPU_TOLERANCE) return undefined;
  return `a tolerance of ${tolerance.toExponential(0)} is beyond a GPU's float32`;
}

/** The GPU backends that a request would try. */
export function gpuBackendsFor({ name, workload }: Pick<BackendRequest, "name" | "workload">): readonly GpuName[] {
  if (name !== "auto") return [name].filter(isGpuName);
  return reasonForCpu(workload) ? [] : GPU_BACKENDS;
}

/** The values that `device` can take, for the first of these backends that has a card. */
export async function cardsOf(names: readonly GpuName[], devices: Devices = DEVICES): Promise<number[] | undefined> {
  for (const name of names.filter(devices.isInstalled).filter(devices.mayHaveCard)) {
    const cards = await devices.cards(name);
    if (cards.length > 0) return cards;
  }
  return undefined;
}

async function chooseDevice(request: BackendRequest, devices: Devices): Promise<Choice> {
  const { name, device: index, workload, onWarning } = request;
  if (name === "cpu") return { reason: "as requested" };
  if (name !== "auto") return { device: await devices.open(name, index, onWarning), reason: "as requested" };
  const reason = reasonForCpu(workload);
  return reason ? { reason } : findGpu(request, devices);
}

async function findGpu({ device: index, onWarning }: BackendRequest, devices: Devices): Promise<Choice> {
  const obstacles: string[] = [];
  for (const name of devices.preference(index).filter(devices.isInstalled)) {
    if (!devices.mayHaveCard(name)) {
      obstacles.push(`there is no card for ${name}`);
      continue;
    }
    try {
      const device = await devices.open(name, index, onWarning);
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
