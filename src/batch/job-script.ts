/** The script of a Slurm job array. Every word that comes from outside is quoted, and none is in an #SBATCH line. */
import { shellWord } from "../output/shell.ts";
import { STOP_STATUS } from "../run/stop.ts";
import { configFileOf, logFileOf } from "./members.ts";

export interface JobArray {
  /** The sweep's folder, as an absolute path. */
  readonly folder: string;
  readonly members: readonly string[];
  /** The words that start ngal. */
  readonly program: readonly string[];
  readonly jobs?: number;
  readonly threads: number;
  readonly maxSeconds?: number;
}

/** Bounds the waste where a time limit is too short for a member to get anywhere. */
const MOST_REQUEUES = 100;

export function jobScript({ folder, members, program, jobs, threads, maxSeconds }: JobArray): string {
  const limit = maxSeconds === undefined ? [] : [`--max-time=${maxSeconds}`];
  const command = [...program, "run", "--resume", `--threads=${threads}`, ...limit].map(shellWord).join(" ");
  return `#!/bin/bash
# Written by ngal sweep. Each task runs one member, from its checkpoint if it has one.
#SBATCH --job-name=ngal
#SBATCH --array=0-${members.length - 1}${jobs ? `%${jobs}` : ""}
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=${threads}
#SBATCH --requeue
#SBATCH --signal=B:USR1@30
#SBATCH --output=logs/slurm-%A_%a.log
#SBATCH --open-mode=append

members=(
${members.map((name) => `  ${shellWord(name)}`).join("\n")}
)
# A sweep that is too long for one array passes the number of each array's first member.
member=\${members[\${1:-0} + SLURM_ARRAY_TASK_ID]}
cd -- ${shellWord(folder)} || exit 1

${command} --out="$member" -- "${configFileOf("$member")}" >>"${logFileOf("$member")}" 2>&1 &
run=$!

# USR1 warns of the time limit. TERM is a cancellation, or a preemption, after which Slurm itself requeues.
again=no
trap 'again=yes; echo "The time limit is near." >&2; kill -TERM "$run" 2>/dev/null' USR1
trap 'kill -TERM "$run" 2>/dev/null' TERM

# A trap cuts a wait short, so wait until the run is gone and then ask for its status.
while kill -0 "$run" 2>/dev/null; do wait "$run"; done
wait "$run"
status=$?

if ((status == ${STOP_STATUS["--max-time"]})) || [[ $status == ${STOP_STATUS.SIGTERM} && $again == yes ]]; then
  if ((\${SLURM_RESTART_COUNT:-0} < ${MOST_REQUEUES})); then
    scontrol requeue "\${SLURM_ARRAY_JOB_ID}_\${SLURM_ARRAY_TASK_ID}"
  else
    echo "Not requeued: $member has been restarted ${MOST_REQUEUES} times. Give it a longer time limit." >&2
  fi
fi
exit "$status"
`;
}
