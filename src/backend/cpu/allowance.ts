/** How many threads this process may keep busy, and how many addresses it may reserve. */
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { posix } from "node:path";

export interface Surroundings {
  /** The processors that the affinity mask leaves. */
  readonly processors: number;
  readonly environment: Readonly<Record<string, string | undefined>>;
  readFile(path: string): string | undefined;
}

/** Slurm, PBS, Torque, Grid Engine and LSF. Of each list, the first variable that is set counts. */
const SCHEDULER_VARIABLES = [
  ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"],
  ["NCPUS", "PBS_NUM_PPN"],
  ["NSLOTS"],
  ["LSB_DJOB_NUMPROC"],
];

const CGROUP_ROOT = "/sys/fs/cgroup";

function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

const isLimit = (value: number): boolean => value > 0 && Number.isFinite(value);

function ancestors(path: string): string[] {
  const parent = posix.dirname(path);
  return parent === path ? [path] : [path, ...ancestors(parent)];
}

/** Quota over period, for the process's control groups and all above them; NaN or negative where there is none. */
function cgroupQuotas({ readFile }: Surroundings): number[] {
  return (readFile("/proc/self/cgroup") ?? "").split("\n").flatMap((line) => {
    const [, controllers, group] = line.match(/^\d+:([^:]*):(\/.*)$/) ?? [];
    if (controllers === undefined || (controllers !== "" && !controllers.split(",").includes("cpu"))) return [];
    return ancestors(group).map((path) => {
      const read = (name: string): string | undefined => readFile(posix.join(CGROUP_ROOT, controllers, path, name));
      const [quota, period] = controllers
        ? [read("cpu.cfs_quota_us"), read("cpu.cfs_period_us")]
        : (read("cpu.max") ?? "").split(" ");
      return Number(quota) / Number(period);
    });
  });
}

export function threadsAllowed(surroundings: Surroundings): number {
  const granted = SCHEDULER_VARIABLES.flatMap(
    (names) => names.map((name) => Number(surroundings.environment[name])).find(isLimit) ?? [],
  );
  const limits = [surroundings.processors, ...granted, ...cgroupQuotas(surroundings).filter(isLimit)];
  return Math.max(1, Math.floor(Math.min(...limits)));
}

/** The least of the affinity mask, the control groups' CPU quota and what a batch scheduler granted. */
export function availableThreads(): number {
  return threadsAllowed({ processors: availableParallelism(), environment: process.env, readFile: readIfPresent });
}

/** The limit on virtual memory (`ulimit -v`) in bytes; Infinity if there is none, or outside Linux. */
export function addressesAllowed(readFile: Surroundings["readFile"] = readIfPresent): number {
  return Number(readFile("/proc/self/limits")?.match(/^Max address space\s+(\d+)/m)?.[1] ?? Infinity);
}
