/** TensorFlow.js on WebGPU, through Dawn: Vulkan, Metal or Direct3D cards, with no CUDA. */
import { pathToFileURL } from "node:url";
import type * as WebGpuBackend from "@tensorflow/tfjs-backend-webgpu";
import { type Device, GPU_TUNING } from "../device.ts";
import {
  findPackage,
  firstLine,
  importPackage,
  installAdvice,
  loadCore,
  missingStep,
  UnavailableError,
} from "./packages.ts";

interface Dawn {
  create(options: string[]): GPU;
  readonly globals: object;
}

const SOFTWARE = /swiftshader|llvmpipe|basic.render/i;
const FAULT_ADVICE = "If the card ran out of memory, free some or use a smaller network. Otherwise try --backend cpu.";

const unavailable = (problem: string, remedy: string): Error => new UnavailableError("tfjs-webgpu", problem, remedy);

/** `index` counts from 0 in Dawn's list of adapters. Without it, Dawn picks the fastest. */
export async function openWebGpu(index?: number): Promise<Device> {
  const dawn = await loadDawn();
  const gpu = instanceOf(dawn, index === undefined ? [] : selectAdapter(await listAdapters(dawn), index));
  const adapter = await gpu.requestAdapter({ powerPreference: "high-performance" }).catch(() => null);
  if (!adapter)
    throw unavailable(
      "Dawn found no adapter",
      "On Linux it needs the Vulkan loader (libvulkan1) and the card's Vulkan driver.",
    );
  const { maxBufferSize, maxStorageBufferBindingSize, maxComputeWorkgroupStorageSize } = adapter.limits;
  const { maxComputeInvocationsPerWorkgroup, maxComputeWorkgroupSizeX } = adapter.limits;
  const device = await adapter.requestDevice({
    requiredLimits: {
      maxBufferSize,
      maxStorageBufferBindingSize,
      maxComputeWorkgroupStorageSize,
      maxComputeInvocationsPerWorkgroup,
      maxComputeWorkgroupSizeX,
    },
  });
  const { info } = adapter as unknown as { info: AdapterInfo };
  return register(gpu, device, info);
}

/** Kept for the life of the process: Dawn aborts it if an instance is collected while a callback is pending. */
const instances = new Map<string, GPU>();

function instanceOf(dawn: Dawn, options: string[]): GPU {
  const gpu = instances.get(options.join()) ?? dawn.create(options);
  instances.set(options.join(), gpu);
  return gpu;
}

async function loadDawn(): Promise<Dawn> {
  const missing = missingStep("tfjs-webgpu");
  if (missing) throw unavailable(missing, installAdvice("tfjs-webgpu"));
  try {
    const dawn: Dawn = await import(pathToFileURL(findPackage("tfjs-webgpu") as string).href);
    Object.assign(globalThis, dawn.globals);
    return dawn;
  } catch (error) {
    throw unavailable(`the package did not load (${firstLine(error)})`, "It may have no build for this system.");
  }
}

/** Dawn selects adapters by name, and lists the names only in its refusal of an unknown one. */
async function listAdapters(dawn: Dawn): Promise<string> {
  try {
    await instanceOf(dawn, ["adapter=?"]).requestAdapter();
    return "";
  } catch (error) {
    return String(error);
  }
}

const adaptersIn = (listing: string): { api: string; name: string }[] =>
  [...listing.matchAll(/backend: '(.*?)', name: '(.*)'/g)].map(([, api, name]) => ({ api, name }));

/** The numbers of the real cards that Dawn can tell apart. A card may be listed once for each graphics API. */
export function distinctCards(listing: string): number[] {
  const adapters = adaptersIn(listing);
  const isCard = ({ api, name }: (typeof adapters)[number], index: number): boolean =>
    api !== "null" && !SOFTWARE.test(name) && adapters.findIndex((other) => other.name === name) === index;
  return adapters.flatMap((adapter, index) => (isCard(adapter, index) ? [index] : []));
}

export const webGpuCards = async (): Promise<number[]> => distinctCards(await listAdapters(await loadDawn()));

export function selectAdapter(listing: string, index: number): string[] {
  const adapters = adaptersIn(listing);
  const chosen = adapters[index];
  if (!chosen) {
    const found = adapters.map(({ name }, i) => `${i}: ${name}`).join(", ") || "none";
    throw unavailable(`there is no device ${index}`, `Devices found: ${found}.`);
  }
  if (adapters.findIndex(({ api, name }) => api === chosen.api && name === chosen.name) !== index) {
    throw unavailable(
      `Dawn cannot tell device ${index} from an earlier ${chosen.name}`,
      "For several cards of one model, use --backend tfjs-gpu.",
    );
  }
  return [`backend=${chosen.api}`, `adapter=${chosen.name}`];
}

type AdapterInfo = GPUAdapterInfo & { readonly isFallbackAdapter?: boolean };

export function isSoftware(info: Pick<AdapterInfo, "device" | "description" | "isFallbackAdapter">): boolean {
  return info.isFallbackAdapter === true || SOFTWARE.test(`${info.device} ${info.description}`);
}

/** `MatMulProgramType.MatMulPackedProgram` */
const PACKED_PRODUCT = 3;

async function register(gpu: GPU, device: GPUDevice, info: AdapterInfo): Promise<Device> {
  const tf = loadCore();
  const { WebGPUBackend } = importPackage<typeof WebGpuBackend>("@tensorflow/tfjs-backend-webgpu");
  // Otherwise small operations run in JavaScript, with other rounding than the same ones on larger blocks.
  tf.env().set("WEBGPU_CPU_FORWARD", false);
  // The product that it would choose for long, thin matrices adds up in an order that varies from run to run.
  tf.env().set("WEBGPU_MATMUL_PROGRAM_TYPE", PACKED_PRODUCT);
  if (tf.findBackendFactory("webgpu")) throw new Error("only one WebGPU backend can be open at a time");
  const backend = withNavigator(gpu, () => new WebGPUBackend(device, info));
  tf.registerBackend("webgpu", () => backend);
  await tf.setBackend("webgpu");
  let fault: string | undefined;
  device.addEventListener("uncapturederror", (event) => {
    fault ??= firstLine((event as GPUUncapturedErrorEvent).error.message);
  });
  const isGpu = !isSoftware(info);
  return {
    name: "tfjs-webgpu",
    description: `${info.device.replace(/-$/, "") || info.vendor}, ${info.description}${isGpu ? "" : " (software)"}`,
    isGpu,
    tf,
    registeredAs: "webgpu",
    tuning: GPU_TUNING,
    fault: () => (fault ? { cause: fault, advice: FAULT_ADVICE } : undefined),
    close(): void {
      if (tf.findBackend("webgpu") !== backend) return;
      tf.removeBackend("webgpu");
      device.destroy();
    },
  };
}

/** The backend's constructor looks for a browser's `navigator.gpu`. */
function withNavigator<Result>(gpu: GPU, action: () => Result): Result {
  const original = Object.getOwnPropertyDescriptor(globalThis, "navigator");
  Object.defineProperty(globalThis, "navigator", { value: { gpu }, configurable: true });
  try {
    return action();
  } finally {
    if (original) Object.defineProperty(globalThis, "navigator", original);
    else Reflect.deleteProperty(globalThis, "navigator");
  }
}
