/** Every measurement gets a process of its own, so that none warms or burdens another. */
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Timing, Trial } from "./time-evaluation.ts";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

export interface Finished {
  readonly stdout: string;
  /** From start to exit. */
  readonly seconds: number;
  readonly processorSeconds: number;
  readonly peakMegabytes: number;
}

interface Options {
  readonly env?: NodeJS.ProcessEnv;
  /** The exit statuses that count as a result. */
  readonly statuses?: readonly number[];
}

export function runNode(args: readonly string[], { env, statuses = [0] }: Options = {}): Finished {
  const began = performance.now();
  const child = spawnSync(process.execPath, ["--require", "./bench/usage.cjs", ...args], {
    cwd: ROOT,
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  const seconds = (performance.now() - began) / 1000;
  if (!statuses.includes(child.status ?? -1)) {
    throw new Error(
      `node ${args.join(" ")} ended with ${child.error ?? child.signal ?? child.status}\n${child.stderr}`,
    );
  }
  return { stdout: child.stdout, seconds, ...JSON.parse(child.output[3] ?? "") };
}

export type Measured = Timing & Pick<Finished, "peakMegabytes">;

export function measure(trial: Trial, env: NodeJS.ProcessEnv = {}): Measured {
  const args = ["--import", "tsx", "bench/time-evaluation.ts", JSON.stringify(trial)];
  const { stdout, peakMegabytes } = runNode(args, { env });
  return { ...JSON.parse(stdout), peakMegabytes };
}
