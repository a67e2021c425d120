/** The figures of baseline.py, where it can run. */
import { execFileSync, spawnSync } from "node:child_process";
import { ROOT } from "./process.ts";

type Figures = Readonly<Record<string, number>>;
type Task = "velocity" | "kdv";

const PYTHON = process.env.PYTHON || "python3";

function obstacle(): string | undefined {
  const { error, status, stderr } = spawnSync(PYTHON, ["-c", "import numpy, scipy"], { encoding: "utf8" });
  if (error) return `${PYTHON} was not found`;
  return status === 0 ? undefined : `${PYTHON} cannot import NumPy and SciPy (${stderr.trim().split("\n").at(-1)})`;
}

/** What one of the bench's Python scripts prints. */
export function runPython(args: readonly string[], threads: number, input?: string): Figures {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: String(threads) };
  return JSON.parse(execFileSync(PYTHON, ["-B", ...args], { cwd: ROOT, env, input, encoding: "utf8" }));
}

function runBoth(task: Task): Figures[] {
  const problem = obstacle();
  if (!problem) return [1, 2].map((threads) => runPython(["bench/baseline.py", task], threads));
  console.error(`\nNo baseline, so only ngal's figures follow: ${problem}.`);
  console.error("Install Python with NumPy and SciPy, or name an interpreter that has them in PYTHON.");
  return [];
}

const runs: Partial<Record<Task, Figures[]>> = {};

function runsOf(task: Task): Figures[] {
  runs[task] ??= runBoth(task);
  return runs[task];
}

/** Of the runs on one thread and on two, the one with the shorter `time`. */
export const baseline = (task: Task, time: string): Figures | undefined =>
  runsOf(task).toSorted((a, b) => a[time] - b[time])[0];

export const baselineOnOneThread = (task: Task): Figures | undefined => runsOf(task)[0];
