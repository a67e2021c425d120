/** Talks to Slurm through its own commands, with no shell in between. */
import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { errorCode } from "../output/files.ts";
import { InputError } from "../support/errors.ts";

export const SCRIPT_FILE = "job.sh";

export interface SlurmJob {
  readonly id: string;
  /** Present where sbatch was told to use another cluster. */
  readonly cluster?: string;
}

function call(command: string, args: readonly string[], cwd?: string): SpawnSyncReturns<string> | undefined {
  const reply = spawnSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
  if (errorCode(reply.error) === "ENOENT") return undefined;
  if (reply.error) throw reply.error;
  return reply;
}

/** Slurm's own default, for where scontrol does not say. */
const USUAL_ARRAY_SIZE = 1001;

/** The most tasks that the cluster takes in one array. `options` are sbatch's, which may name another cluster. */
function largestArray(options: readonly string[]): number {
  const where = options.filter((option) => /^(--clusters=|-M)[^,]+$/.test(option));
  const settings = call("scontrol", [...where, "show", "config"])?.stdout ?? "";
  const limits = [...settings.matchAll(/(?:^MaxArraySize\s*|\bmax_array_tasks)=\s*([1-9]\d*)/gm)];
  return limits.length > 0 ? Math.min(...limits.map(([, limit]) => Number(limit))) : USUAL_ARRAY_SIZE;
}

/** Submits the script's `tasks` tasks, at most `jobs` at a time, in as many arrays as the cluster needs. */
export function* submitArrays(
  folder: string,
  { tasks, jobs }: { tasks: number; jobs?: number },
  options: readonly string[],
): Generator<SlurmJob> {
  const size = largestArray(options);
  if (tasks <= size) {
    yield submit(folder, options);
    return;
  }
  let previous: SlurmJob | undefined;
  for (let first = 0; first < tasks; first += size) {
    const array = `--array=0-${Math.min(size, tasks - first) - 1}${jobs ? `%${jobs}` : ""}`;
    // Slurm limits each array by itself, so under a limit they take turns.
    const turn = jobs && previous ? [`--dependency=afterany:${previous.id}`] : [];
    previous = submit(folder, [...options, array, ...turn], [String(first)]);
    yield previous;
  }
}

function submit(folder: string, options: readonly string[], args: readonly string[] = []): SlurmJob {
  // Slurm reads % and \ in its own log's path as patterns, and then cannot start the job. Members log by themselves.
  const output = /[%\\]/.test(realpathSync(folder)) ? ["--output=/dev/null"] : [];
  const reply = call("sbatch", ["--parsable", ...output, ...options, SCRIPT_FILE, ...args], folder);
  const hint = `The job script is ${SCRIPT_FILE} in ${folder}.`;
  if (!reply) {
    throw new InputError("sbatch was not found", { hint: `Use --slurm on a cluster's login node. ${hint}` });
  }
  const [, id, cluster] = /^(\d+)(?:;(\S+))?\s*$/m.exec(reply.stdout) ?? [];
  if (reply.status === 0 && id) return { id, cluster };
  throw new InputError(`Slurm did not take the job: ${reply.stderr.trim() || reply.stdout.trim()}`, { hint });
}

/** Whether any task of the array still waits or runs. Away from the cluster, none is taken to. */
export function isActive({ id, cluster }: SlurmJob): boolean {
  const where = cluster ? [`--clusters=${cluster}`] : [];
  const reply = call("squeue", ["--noheader", "--format=%F", `--jobs=${id}`, ...where]);
  if (!reply || /Invalid job id/i.test(reply.stderr)) return false;
  if (reply.status === 0) return reply.stdout.split(/\s+/).includes(id);
  throw new InputError(`cannot learn whether Slurm job ${id} is still queued: ${reply.stderr.trim()}`, {
    hint: "Try again when squeue answers.",
  });
}

export const nameJobs = (jobs: readonly SlurmJob[]): string =>
  `Slurm ${jobs.length === 1 ? "job" : "jobs"} ${jobs.map(({ id }) => id).join(", ")}`;
