/** `ngal doctor`: what this machine can compute on, and how to get the rest. `ngal install-gpu` gets it. */
import type { BackendName } from "../backend/backend.ts";
import { availableThreads } from "../backend/cpu/allowance.ts";
import { findBlas } from "../backend/cpu/blas.ts";
import { FINEST_GPU_TOLERANCE, SMALLEST_GPU_WORK } from "../backend/select.ts";
import type { Device } from "../backend/tfjs/device.ts";
import { installPackage } from "../backend/tfjs/devices/install.ts";
import { DEVICES } from "../backend/tfjs/devices/machine.ts";
import { GPU_BACKENDS, UnavailableError } from "../backend/tfjs/devices/packages.ts";

interface Finding {
  readonly name: BackendName | "blas";
  readonly available: boolean;
  /** What was found, or what is missing. */
  readonly detail: string;
  readonly remedy?: string;
  readonly gpu?: boolean;
}

/** A diagnosis should not take half an hour. */
class SlowStart extends Error {}

export async function doctor(options: { json?: boolean }): Promise<void> {
  const threads = availableThreads();
  const backends: Finding[] = [
    { name: "cpu", available: true, detail: `float64, ${threads} ${threads === 1 ? "thread" : "threads"}` },
  ];
  for (const name of [...GPU_BACKENDS, "tfjs-wasm"] as const) backends.push(await examine(name));
  const blas = examineBlas();
  const gpu = DEVICES.preference().find((name) => backends.some((finding) => finding.name === name && finding.gpu));
  const platform = `${process.platform} ${process.arch}`;
  if (options.json) {
    const report = { node: process.version, platform, threads, blas, backends, gpu: gpu ?? null };
    process.stdout.write(`${JSON.stringify(report, null, 2)}\n`);
    return;
  }
  const findings = [backends[0], blas, ...backends.slice(1)].flatMap(describe);
  process.stdout.write(
    [`Node ${process.version} on ${platform}`, "", ...findings, "", describeAuto(gpu), ""].join("\n"),
  );
}

export function installGpu(backend: string = GPU_BACKENDS[0]): void {
  process.stderr.write(`Installed in ${installPackage(backend)}. Try it on your card with: ngal doctor\n`);
}

async function examine(name: Device["name"]): Promise<Finding> {
  const decline = (warning: string): never => {
    throw new SlowStart(warning);
  };
  try {
    const device = await DEVICES.open(name, undefined, decline);
    device.close();
    return { name, available: true, detail: `float32, ${device.description}`, gpu: device.isGpu };
  } catch (error) {
    if (error instanceof SlowStart) {
      return { name, available: true, detail: "installed, but not started here", remedy: error.message, gpu: true };
    }
    if (!(error instanceof UnavailableError)) throw error;
    return { name, available: false, detail: error.problem, remedy: error.details.hint };
  }
}

function examineBlas(): Finding {
  const blas = findBlas();
  if (blas) return { name: "blas", available: true, detail: `${blas.description} (${blas.library})` };
  return {
    name: "blas",
    available: false,
    detail: "none found, so the cpu backend uses its built-in kernels",
    remedy: "Large networks run faster with OpenBLAS. On Debian or Ubuntu: apt install libopenblas0-pthread",
  };
}

function describe({ name, available, detail, remedy }: Finding): string[] {
  const lead = `${name.padEnd(13)}${(available ? "yes" : "no").padEnd(5)}`;
  return [lead + detail, ...(remedy ? [" ".repeat(lead.length) + remedy] : [])];
}

function describeAuto(gpu: string | undefined): string {
  if (!gpu) return "--backend auto takes the cpu: no GPU was found.";
  const [work, tolerance] = [SMALLEST_GPU_WORK, FINEST_GPU_TOLERANCE].map((bound) => bound.toExponential(0));
  return `--backend auto takes ${gpu} when samples × parameters² ≥ ${work} and the tolerance ≥ ${tolerance}, else the cpu.`;
}
