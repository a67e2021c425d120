/** TensorFlow on CUDA. Left to itself it takes all of the last card, rounds to TF32, or runs on the CPU unannounced. */
import util from "node:util";
import { type Device, GPU_TUNING, type Tf } from "../device.ts";
import { CUDA_PACKAGE, firstLine, importPackage, isInstalled, UnavailableError } from "./packages.ts";

/** What start-up touches outside itself. */
export interface CudaSystem {
  readonly env: NodeJS.ProcessEnv;
  /** The exports of `node:util`. */
  readonly util: object;
  isInstalled(): boolean;
  load(): Tf;
}

const THIS_SYSTEM: CudaSystem = {
  env: process.env,
  util,
  isInstalled: () => isInstalled(CUDA_PACKAGE),
  load: () => importPackage<Tf>(CUDA_PACKAGE),
};

const NEEDS = "It needs an NVIDIA driver, CUDA 11.2 and cuDNN 8.1; without them, try --backend tfjs-webgpu.";

const unavailable = (problem: string, remedy: string): Error => new UnavailableError("tfjs-gpu", problem, remedy);

/** `index` counts from 0 among the cards that this process may see. */
export async function openCuda(index = 0, system: CudaSystem = THIS_SYSTEM): Promise<Device> {
  if (!system.isInstalled()) {
    throw unavailable(
      `the package ${CUDA_PACKAGE} is not installed`,
      `Add it beside ngal: npm install ${CUDA_PACKAGE}@4.22`,
    );
  }
  const card = claimCard(index, system.env);
  restoreTypeChecks(system.util);
  const tf = load(system);
  const started = await tf.setBackend("tensorflow");
  if (!started || !(tf.backend() as { isUsingGpuDevice?: boolean }).isUsingGpuDevice) {
    throw unavailable(
      `TensorFlow found no CUDA device ${card}`,
      `${NEEDS} TF_CPP_MIN_LOG_LEVEL=0 shows what it looked for.`,
    );
  }
  if (await roundsProducts(tf)) {
    throw unavailable(
      "the card rounds matrix products to TF32's 10 bits",
      "Start ngal with NVIDIA_TF32_OVERRIDE=0 in its environment.",
    );
  }
  return {
    name: "tfjs-gpu",
    description: `CUDA device ${card}`,
    isGpu: true,
    tf,
    registeredAs: "tensorflow",
    tuning: GPU_TUNING,
    close: () => {},
  };
}

/** The cards that each environment offered before it was narrowed to one. */
const offered = new WeakMap<NodeJS.ProcessEnv, string | undefined>();

/** TensorFlow reads these variables as it loads. A scheduler's choice of cards is narrowed, never widened. */
function claimCard(index: number, env: NodeJS.ProcessEnv): string {
  if (!offered.has(env)) offered.set(env, env.CUDA_VISIBLE_DEVICES);
  const visible = offered.get(env);
  const card = visible === undefined ? String(index) : visible.split(",")[index]?.trim();
  if (!card) {
    throw unavailable(
      `CUDA_VISIBLE_DEVICES="${visible}" has no device ${index}`,
      "--device counts from 0 within that list.",
    );
  }
  // Without this, CUDA numbers the cards by speed, unlike nvidia-smi.
  if (visible === undefined) env.CUDA_DEVICE_ORDER ??= "PCI_BUS_ID";
  env.CUDA_VISIBLE_DEVICES = card;
  env.NVIDIA_TF32_OVERRIDE = "0";
  env.TF_FORCE_GPU_ALLOW_GROWTH ??= "true";
  env.TF_CPP_MIN_LOG_LEVEL ??= "2";
  return card;
}

/** The package calls two helpers that Node 23 removed. */
function restoreTypeChecks(exports: object): void {
  const helpers = {
    isArray: Array.isArray,
    isNullOrUndefined: (value: unknown) => value === null || value === undefined,
  };
  for (const [name, helper] of Object.entries(helpers))
    if (!(name in exports)) Object.assign(exports, { [name]: helper });
}

function load(system: CudaSystem): Tf {
  try {
    return system.load();
  } catch (error) {
    throw unavailable(
      `${CUDA_PACKAGE} did not load (${firstLine(error)})`,
      `Try npm rebuild ${CUDA_PACKAGE}. ${NEEDS}`,
    );
  }
}

/** Multiplies the identity by a number that TF32 cannot hold, at a size that tensor cores are used for. */
async function roundsProducts(tf: Tf): Promise<boolean> {
  const size = 128;
  const fine = 1 + 2 ** -16;
  const identity = Float32Array.from({ length: size * size }, (_, k) => (k % (size + 1) === 0 ? 1 : 0));
  const product = tf.tidy(() => tf.matMul(tf.fill([size, size], fine), tf.tensor2d(identity, [size, size])));
  const values = await product.data();
  product.dispose();
  return values.some((value) => value !== fine);
}
