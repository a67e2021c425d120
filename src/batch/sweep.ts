/** Runs what is left of a sweep, here or through Slurm, and collects sweep.csv. */
import { join, resolve } from "node:path";
import { availableThreads } from "../backend/cpu/allowance.ts";
import { replaceFile } from "../output/files.ts";
import { lockFolder } from "../output/lock.ts";
import { packagePath } from "../run/installation.ts";
import { defaultFolder } from "../run/run.ts";
import { type Stopped, stoppable } from "../run/stop.ts";
import { counted, duration, say } from "../run/wording.ts";
import { InputError } from "../support/errors.ts";
import { makeFolder } from "../support/make-folder.ts";
import { clearMember, freezeConfig, readSlurmJobs, requireUsable, writeSweepRecord } from "./folder.ts";
import { jobScript } from "./job-script.ts";
import { type Allocation, allocate, runLocally, visibleDevices } from "./local.ts";
import { type Member, type MemberOptions, membersOf } from "./members.ts";
import { isActive, nameJobs, SCRIPT_FILE, type SlurmJob, submitArrays } from "./slurm.ts";
import { needsRun, type Standing, standingOf } from "./standing.ts";
import { sweepTable, TABLE_FILE } from "./table.ts";

export interface SweepOptions extends MemberOptions, Partial<Allocation> {
  readonly out?: string;
  readonly force?: boolean;
  readonly quiet?: boolean;
  readonly maxSeconds?: number;
  readonly slurm?: boolean;
  readonly sbatch?: readonly string[];
}

export interface SweepOutcome {
  readonly folder: string;
  readonly standings: readonly Standing[];
  /** The arrays that are at work on what is left. */
  readonly slurmJobs: readonly SlurmJob[];
  readonly stop?: Stopped;
}

class Sweep {
  readonly #folder: string;
  readonly #members: readonly Member[];
  readonly #options: SweepOptions;
  readonly #standings = new Map<Member, Standing>();
  #tabled = 0;

  constructor(folder: string, members: readonly Member[], options: SweepOptions) {
    this.#folder = folder;
    this.#members = members;
    this.#options = options;
  }

  async carryOut(): Promise<SweepOutcome> {
    const folder = this.#folder;
    const { force, slurm } = this.#options;
    const active = readSlurmJobs(folder).filter(isActive);
    if (active.length > 0 && force) {
      const hint = `First: scancel ${active.map(({ id }) => id).join(" ")}`;
      throw new InputError(`${folder} is in use by ${nameJobs(active)}`, { hint });
    }
    writeSweepRecord(folder, active);
    if (force) for (const member of this.#members) await clearMember(folder, member);
    const left = this.#members.map((member) => this.#look(member)).filter(needsRun);
    if (active.length > 0 || left.length === 0) return this.#outcome({ slurmJobs: active });
    const members = left.map(({ member }) => member);
    for (const member of members) freezeConfig(folder, member);
    this.#writeTable();
    return this.#outcome(slurm ? { slurmJobs: this.#submit(members) } : { stop: await this.#runHere(members) });
  }

  #outcome(ending: Partial<SweepOutcome>): SweepOutcome {
    this.#writeTable();
    return { folder: this.#folder, standings: [...this.#standings.values()], slurmJobs: [], ...ending };
  }

  #look(member: Member, crash?: string): Standing {
    const found = standingOf(this.#folder, member);
    const standing = { ...found, failure: crash ?? found.failure };
    this.#standings.set(member, standing);
    return standing;
  }

  #writeTable(): void {
    replaceFile(join(this.#folder, TABLE_FILE), sweepTable([...this.#standings.values()]));
    this.#tabled = performance.now();
  }

  #tell(message: string): void {
    if (!this.#options.quiet) say(message);
  }

  #submit(members: readonly Member[]): SlurmJob[] {
    const { jobs, threads = 1, maxSeconds, sbatch = [] } = this.#options;
    const folder = resolve(this.#folder);
    const program = [process.execPath, packagePath("bin/ngal.js")];
    const names = members.map(({ name }) => name);
    replaceFile(join(folder, SCRIPT_FILE), jobScript({ folder, members: names, program, jobs, threads, maxSeconds }));
    const submitted: SlurmJob[] = [];
    for (const array of submitArrays(folder, { tasks: members.length, jobs }, sbatch)) {
      submitted.push(array);
      writeSweepRecord(folder, submitted);
    }
    this.#tell(`Submitted ${counted(members.length, "member")} as ${nameJobs(submitted)}`);
    return submitted;
  }

  async #runHere(members: readonly Member[]): Promise<Stopped | undefined> {
    const devices = this.#options.devices ?? (await visibleDevices(members));
    const allocation = allocate(members.length, availableThreads(), { ...this.#options, devices });
    const share = `${allocation.jobs} at a time, ${counted(allocation.threads, "thread")} each`;
    this.#tell(`Running ${members.length} of ${counted(this.#members.length, "member")}, ${share}`);
    let ended = 0;
    const onEnd = (member: Member, crash?: string): void => {
      const { status, summary } = this.#look(member, crash);
      // The table is written whole, which takes longer the more members there are.
      if (performance.now() > this.#tabled + this.#members.length) this.#writeTable();
      const time = summary ? ` after ${duration(summary.seconds.total)}` : "";
      this.#tell(`[${++ended}/${members.length}] ${member.name}: ${status}${time}`);
    };
    return stoppable(this.#options.maxSeconds, async (signal) => {
      await runLocally(members, { folder: this.#folder, allocation, signal, onEnd });
      return signal.reason;
    });
  }
}

function requireCoherent({ slurm, sbatch, devices }: SweepOptions): void {
  if (sbatch && !slurm) throw new InputError("--sbatch has no effect without --slurm");
  const word = sbatch?.find((option) => !option.startsWith("-"));
  if (word !== undefined) {
    throw new InputError(`--sbatch ${word} is no option`, { hint: "Write each as one word: --sbatch=--time=2:00:00" });
  }
  if (devices && slurm) {
    throw new InputError("--devices is for this machine; Slurm hands out its GPUs itself", {
      hint: "Ask for one for each member with --sbatch=--gpus=1.",
    });
  }
}

export async function runSweep(file: string, options: SweepOptions): Promise<SweepOutcome> {
  requireCoherent(options);
  const members = membersOf(file, options);
  const folder = options.out ?? `${defaultFolder({ config: members[0].config, variant: options.variant })}-sweep`;
  requireUsable(folder, members, options.force ?? false);
  makeFolder(folder);
  const lock = await lockFolder(folder, { onWait: say });
  try {
    return await new Sweep(folder, members, options).carryOut();
  } finally {
    lock.release();
  }
}
