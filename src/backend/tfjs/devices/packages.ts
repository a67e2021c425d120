/** Finding and loading the packages behind the devices. Nothing heavy is loaded until a device is opened. */
import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { InputError } from "../../../support/errors.ts";
import type { Device, Tf } from "../device.ts";

const require = createRequire(import.meta.url);

/** In order of preference. */
export const GPU_BACKENDS = ["tfjs-gpu", "tfjs-webgpu"] as const;
export type GpuName = (typeof GPU_BACKENDS)[number];

export const isGpuName = (name: string): name is GpuName => GPU_BACKENDS.some((known) => known === name);

export const GPU_PACKAGES: Record<GpuName, { readonly name: string; readonly version: string }> = {
  "tfjs-gpu": { name: "@tensorflow/tfjs-node-gpu", version: "~4.22.0" },
  "tfjs-webgpu": { name: "webgpu", version: "^0.6.2" },
};

/** An npm project of its own, so that it is found however ngal itself was installed, and outlasts an upgrade. */
export function packageFolder(backend: GpuName): string {
  const data = process.env.XDG_DATA_HOME || join(homedir(), ".local", "share");
  return join(process.env.NGAL_GPU_DIR || join(data, "ngal", "gpu"), backend);
}

/** The package's main file: from `ngal install-gpu`, or else from beside ngal. */
export function findPackage(backend: GpuName): string | undefined {
  const { name } = GPU_PACKAGES[backend];
  const folder = packageFolder(backend);
  try {
    return require.resolve(name, existsSync(join(folder, "node_modules", name)) ? { paths: [folder] } : undefined);
  } catch {
    return undefined;
  }
}

const filesIn = (folder: string): string[] =>
  existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];

/** Which step of the installation has not been done, if any. */
export function missingStep(backend: GpuName): string | undefined {
  const { name } = GPU_PACKAGES[backend];
  const main = findPackage(backend);
  if (!main) return `the package ${name} is not installed`;
  if (backend !== "tfjs-gpu") return undefined;
  const root = dirname(dirname(main));
  if (!filesIn(join(root, "deps", "lib")).some((file) => file.includes("tensorflow"))) {
    return `the install script of ${name} has not run, so libtensorflow is missing`;
  }
  if (!filesIn(join(root, "lib")).some((file) => file.endsWith(".node"))) {
    return `the install script of ${name} has not built its Node addon`;
  }
  return undefined;
}

/** TensorFlow.js is CommonJS, and `require` spares Node a scan of a megabyte for its named exports. */
export const importPackage = <Exports>(name: string): Exports => require(name);

export const loadCore = (): Tf => importPackage<Tf>("@tensorflow/tfjs-core");

/** A device that was asked for and cannot be had. */
export class UnavailableError extends InputError {
  /** What is missing. */
  readonly problem: string;

  constructor(name: Device["name"], problem: string, remedy: string) {
    super(`the backend ${name} is not available: ${problem}`, { hint: remedy });
    this.problem = problem;
  }
}

export const installAdvice = (backend: GpuName): string => `Run: ngal install-gpu ${backend}`;

export const firstLine = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).split("\n")[0].trim();
