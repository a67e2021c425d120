/** Finding and loading the packages behind the devices. Nothing heavy is loaded until a device is opened. */
import { createRequire } from "node:module";
import { InputError } from "../../../support/errors.ts";
import type { Device, Tf } from "../device.ts";

const require = createRequire(import.meta.url);

export const CUDA_PACKAGE = "@tensorflow/tfjs-node-gpu";
export const DAWN_PACKAGE = "webgpu";

export function isInstalled(name: string): boolean {
  try {
    require.resolve(name);
    return true;
  } catch {
    return false;
  }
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

export const firstLine = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).split("\n")[0].trim();
