/** The devices of this machine, behind an interface that tests can stand in for. */
import { existsSync } from "node:fs";
import type { Device } from "../device.ts";
import { type Card, cardNamed, lacksKernels, listCards, offeredCards, visibleCards } from "./nvidia.ts";
import { findPackage, GPU_BACKENDS, type GpuName } from "./packages.ts";

export interface Devices {
  isInstalled(name: GpuName): boolean;
  /** False if there is surely no card for it. */
  mayHaveCard(name: GpuName): boolean;
  /** The order in which to try the backends on a card. */
  preference(index?: number): readonly GpuName[];
  /** The numbers of the cards that can be opened. */
  cards(name: GpuName): Promise<number[]>;
  /** Throws an `UnavailableError` that says what is missing. */
  open(name: Device["name"], index?: number, warn?: (message: string) => void): Promise<Device>;
}

/** Linux reaches a card through one of these. */
const CARD_FILES = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg", "/dev/mali0"];

/** WebGPU comes first on a card that TensorFlow has no kernels for. */
export function preferenceFor(index: number, env: NodeJS.ProcessEnv, cards: readonly Card[]): readonly GpuName[] {
  const name = visibleCards(env, cards)[index];
  const card = name === undefined ? undefined : cardNamed(name, cards);
  // Dawn knows nothing of CUDA_VISIBLE_DEVICES, and must not be led to somebody else's card.
  const isSameCard = offeredCards(env) === undefined || card === cards[index];
  return lacksKernels(card) && isSameCard ? GPU_BACKENDS.toReversed() : GPU_BACKENDS;
}

export const DEVICES: Devices = {
  isInstalled: (name) => findPackage(name) !== undefined,
  // Dawn's search is slow, and the drivers that it tries complain on stderr.
  mayHaveCard: (name) => name !== "tfjs-webgpu" || process.platform !== "linux" || CARD_FILES.some(existsSync),
  preference: (index = 0) => preferenceFor(index, process.env, findPackage("tfjs-gpu") ? listCards() : []),
  async cards(name) {
    if (name === "tfjs-gpu") return visibleCards(process.env, listCards()).map((_, index) => index);
    // A package that does not load is for each run to report.
    return (await import("./webgpu.ts")).webGpuCards().catch(() => []);
  },
  async open(name, index, warn) {
    if (name === "tfjs-gpu") return (await import("./cuda.ts")).openCuda(index, warn);
    if (name === "tfjs-webgpu") return (await import("./webgpu.ts")).openWebGpu(index);
    return (await import("./wasm.ts")).openWasm();
  },
};
