/** TensorFlow on CUDA. Left to itself it takes all of the last card, rounds to TF32, or runs on the CPU unannounced. */
import util from "node:util";
import { type Device, GPU_TUNING, type Tf } from "../device.ts";
import { watchHandles } from "./handles.ts";
import { type Card, cardNamed, lacksKernels, listCards, offeredCards, visibleCards } from "./nvidia.ts";
import { findPackage, firstLine, importPackage, installAdvice, missingStep, UnavailableError } from "./packages.ts";

/** What start-up touches outside itself. */
export interface CudaSystem {
  readonly env: NodeJS.ProcessEnv;
  /** The exports of `node:util`. */
  readonly util: object;
  missingStep(): string | undefined;
  listCards(): Card[];
  load(): Tf;
}

const THIS_SYSTEM: CudaSystem = {
  env: process.env,
  util,
  missingStep: () => missingStep("tfjs-gpu"),
  listCards,
  load: () => importPackage<Tf>(findPackage("tfjs-gpu") as string),
};

const NEEDS = "It needs an NVIDIA driver, CUDA 11.2 and cuDNN 8.1; without them, try --backend tfjs-webgpu.";
/** The most that the driver allows. Its default has no room for all of TensorFlow's kernels. */
const KERNEL_CACHE_BYTES = 2 ** 32;

const unavailable = (problem: string, remedy: string): Error => new UnavailableError("tfjs-gpu", problem, remedy);

/** `index` counts from 0 among the cards that this process may see. `warn` is called before any long wait. */
export async function openCuda(
  index = 0,
  warn: (message: string) => void = () => {},
  system: CudaSystem = THIS_SYSTEM,
): Promise<Device> {
  const missing = system.missingStep();
  if (missing) throw unavailable(missing, installAdvice("tfjs-gpu"));
  const name = claimCard(index, system.env);
  const card = cardNamed(name, system.listCards());
  if (lacksKernels(card)) {
    system.env.CUDA_CACHE_MAXSIZE ??= String(KERNEL_CACHE_BYTES);
    warn(
      `TensorFlow 2.9.1 has no kernels for this card (compute capability ${card.computeCapability.toFixed(1)}). ` +
        "The driver compiles them at the first start, which can take half an hour. tfjs-webgpu starts at once.",
    );
  }
  restoreTypeChecks(system.util);
  const tf = await attempt("the package did not load", system.load);
  await attempt(`TensorFlow failed on CUDA device ${name}`, () => requireExactCard(tf, name));
  return {
    name: "tfjs-gpu",
    description: `CUDA device ${name}`,
    isGpu: true,
    tf,
    registeredAs: "tensorflow",
    tuning: GPU_TUNING,
    ...watchHandles(tf),
    close: () => {},
  };
}

async function attempt<Result>(failure: string, action: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    throw error instanceof UnavailableError ? error : unavailable(`${failure} (${firstLine(error)})`, NEEDS);
  }
}

async function requireExactCard(tf: Tf, name: string): Promise<void> {
  // The package brings its own copy of TensorFlow.js's core, and the next copy to load would warn of each flag.
  tf.env().set("PROD", true);
  const started = await tf.setBackend("tensorflow");
  if (!started || !(tf.backend() as { isUsingGpuDevice?: boolean }).isUsingGpuDevice) {
    throw unavailable(
      `TensorFlow found no CUDA device ${name}`,
      `${NEEDS} TF_CPP_MIN_LOG_LEVEL=0 shows what it looked for.`,
    );
  }
  if (await roundsProducts(tf)) {
    throw unavailable(
      "the card rounds matrix products to TF32's 10 bits",
      "Start ngal with NVIDIA_TF32_OVERRIDE=0 in its environment.",
    );
  }
}

/** TensorFlow reads these variables as it loads. A scheduler's choice of cards is narrowed, never widened. */
function claimCard(index: number, env: NodeJS.ProcessEnv): string {
  const offered = offeredCards(env);
  const card = offered === undefined ? String(index) : visibleCards(env, [])[index];
  if (!card) {
    throw unavailable(
      `CUDA_VISIBLE_DEVICES="${offered}" has no device ${index}`,
      "--device counts from 0 within that list.",
    );
  }
  // Without this, CUDA numbers the cards by speed, unlike nvidia-smi.
  if (offered === undefined) env.CUDA_DEVICE_ORDER ??= "PCI_BUS_ID";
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
