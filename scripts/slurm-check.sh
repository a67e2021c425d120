#!/bin/bash
# Tries `ngal sweep --slurm` on a real one-node Slurm: a plain sweep, a preemption, a time limit and a cancellation.
# Needs root, a built ngal, and Debian's slurm-wlm, munge and iproute2. Takes about two minutes.
# Everything runs in a network namespace that has only loopback, and in a temporary folder.
set -euo pipefail

for tool in munged mungekey slurmctld slurmd sbatch ip unshare; do
  command -v "$tool" >/dev/null || { echo "$tool is missing: apt-get install slurm-wlm munge iproute2" >&2; exit 2; }
done
((EUID == 0)) || { echo "slurmd needs root" >&2; exit 2; }
if [[ ${1:-} != --isolated ]]; then exec unshare --net bash "$0" --isolated; fi
ip link set lo up
# Slurm resolves names only if the host has an address besides 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
daemons=()
export SLURM_CONF=$work/slurm.conf NGAL_CACHE_DIR=$work/cache

ngal() { node "$root/bin/ngal.js" "$@"; }
is_idle() { [[ -z $(squeue --noheader 2>&1) ]]; }
node_is_up() { [[ $(sinfo --noheader --partition=low --format=%T 2>/dev/null) == idle ]]; }
has_rows() { [[ -f $1 ]] && (($(wc -l <"$1") > $2)); }
has_status() { grep -qs "\"status\": \"$2\"" "$1/summary.json"; }
job_of() { grep -o '"id":"[0-9]*' "$1/sweep.json" | tr -dc 0-9; }

fail() {
  echo "FAILED: $*" >&2
  tail -n 15 "$work"/*.log "$work"/*/logs/*.log >&2 || true
  exit 1
}

await() {
  for _ in {1..1000}; do
    "$@" && return
    sleep 0.3
  done
  fail "waited in vain for: $*"
}

stop_cluster() {
  if ((${#daemons[@]} == 3)); then
    timeout 20 scancel --user=root 2>/dev/null || true
    for _ in {1..50}; do [[ -z $(timeout 5 squeue --noheader 2>/dev/null) ]] && break; sleep 0.2; done
  fi
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}
trap stop_cluster EXIT

start_cluster() {
  chmod 755 "$work"
  mkdir "$work"/{state,spool}
  cat >"$SLURM_CONF" <<EOF
ClusterName=check
SlurmctldHost=$(hostname -s)(127.0.0.1)
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=1
PartitionName=low Nodes=node Default=YES PriorityTier=1
PartitionName=high Nodes=node PriorityTier=2 PreemptMode=OFF
EOF
  mungekey --create --keyfile="$work/munge.key"
  munged --foreground --socket="$work/munge.socket" --key-file="$work/munge.key" --pid-file="$work/munge.pid" \
    --seed-file="$work/munge.seed" >"$work/munged.log" 2>&1 &
  daemons+=($!)
  await test -S "$work/munge.socket"
  slurmctld -D >"$work/slurmctld.log" 2>&1 &
  daemons+=($!)
  slurmd -D -N node >"$work/slurmd.log" 2>&1 &
  daemons+=($!)
  await node_is_up
}

# Waits for a job to end. Slurm holds a requeued one back for two minutes, of which it needs only a moment.
see_through() {
  until is_idle; do
    if [[ $(squeue --noheader --jobs="$1" --format=%r) == BeginTime ]]; then
      sleep 2
      scontrol update JobId="$1" StartTime=now
    fi
    sleep 1
    ((SECONDS < 900)) || fail "job $1 does not end"
  done
}

# Holds a member still while a command runs, so that it outlasts a time limit on a machine of any speed.
hold_during() {
  await has_rows "$1/seed=1/parameters.csv" 2
  pid=$(basename "$1"/seed=1/.lock-* | cut -d- -f2)
  kill -STOP "$pid"
  "${@:2}"
  kill -CONT "$pid"
}

require_resumed() {
  see_through "$(job_of "$1")_0"
  has_status "$1/seed=1" done || fail "$1 did not finish"
  grep -q '^Resuming' "$1/logs/seed=1.log" || fail "$1 did not resume from a checkpoint"
  for table in unbroken/*.csv; do cmp "$table" "$1/seed=1/${table#*/}" || fail "$1 differs from an unbroken run"; done
}

start_cluster
cd "$work"
cp "$root/test/fixtures/heat.yaml" heat.yaml
long=(heat.yaml --set integrator.step=5e-5)
ngal run "${long[@]}" --seed 1 --threads 1 --out unbroken --quiet

echo "A sweep with a failing member, in a folder with an awkward name"
folder=$'it\'s $(touch pwned) 100%a'
plain=(sweep heat.yaml --vary 'pde.rhs=diff(u, x, 2),sqrt(0.25 - t)*u' --vary seed=1,2 --out "$folder" --slurm)
ngal "${plain[@]}"
first=$(job_of "$folder")
ngal "${plain[@]}" --quiet || true
[[ $(job_of "$folder") == "$first" ]] || fail "a second array was submitted"
await is_idle
if ngal "${plain[@]}" 2>/dev/null; then fail "a sweep with failed members exited 0"; fi
[[ $(grep -c ,done, "$folder/sweep.csv") == 2 && $(grep -c ,failed, "$folder/sweep.csv") == 2 ]] || fail "wrong table"
[[ -z $(find . -name pwned) ]] || fail "a folder's name was executed"

echo "A preempted member resumes"
ngal sweep "${long[@]}" --vary seed=1 --out preempted --slurm --quiet
await has_rows preempted/seed=1/parameters.csv 2
sbatch --quiet --partition=high --output=/dev/null --wrap=true
require_resumed preempted

echo "A member that reaches --max-time requeues itself"
ngal sweep "${long[@]}" --vary seed=1 --out timed --slurm --max-time 15s --quiet
hold_during timed sleep 15
require_resumed timed

echo "A member that nears Slurm's time limit requeues itself"
ngal sweep "${long[@]}" --vary seed=1 --out limited --slurm --sbatch=--time=1 --quiet
hold_during limited await grep -qs 'time limit is near' "limited/logs/slurm-$(job_of limited)_0.log"
require_resumed limited

echo "A cancelled member stays cancelled until the sweep is run again"
ngal sweep "${long[@]}" --vary seed=1 --out cancelled --slurm --quiet
await has_rows cancelled/seed=1/parameters.csv 2
scancel "$(job_of cancelled)"
await is_idle
has_status cancelled/seed=1 stopped || fail "the cancelled member wrote no checkpoint"
ngal sweep "${long[@]}" --vary seed=1 --out cancelled --slurm --quiet
require_resumed cancelled

echo "All passed on $(sbatch --version)"
