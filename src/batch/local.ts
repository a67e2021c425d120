/** Runs members on this machine, each in a process of its own, so that one's crash costs the others nothing. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { cardsOf } from "../backend/select.ts";
import { isGpuName } from "../backend/tfjs/devices/packages.ts";
import { packagePath } from "../run/installation.ts";
import { configFileOf, logFileOf, type Member } from "./members.ts";

export interface Allocation {
  readonly jobs: number;
  /** For each member. */
  readonly threads: number;
  readonly devices?: readonly number[];
}

/** The cards that the members would use, if any of them would run on one. */
export async function visibleDevices(members: readonly Member[]): Promise<number[] | undefined> {
  const wanted = new Set(members.flatMap((member) => member.gpuBackends ?? []));
  const cards = await cardsOf([...wanted]);
  // A GPU that was asked for by name is there even if nothing lists it, or else each member says that it is not.
  return cards ?? (members.some(({ config }) => isGpuName(config.backend)) ? [0] : undefined);
}

export function allocate(members: number, cores: number, wanted: Partial<Allocation>): Allocation {
  const { devices } = wanted;
  const fitting = Math.max(1, Math.floor(cores / (wanted.threads ?? 1)));
  const jobs = Math.min(members, wanted.jobs ?? devices?.length ?? fitting);
  return { jobs, threads: wanted.threads ?? Math.max(1, Math.floor(cores / jobs)), devices };
}

export interface LocalRun {
  /** The sweep's folder. */
  readonly folder: string;
  readonly allocation: Allocation;
  readonly signal: AbortSignal;
  /** `crash` says how the process ended if it had no chance to say so itself. */
  onEnd(member: Member, crash?: string): void;
}

async function runMember(member: Member, slot: number, run: LocalRun): Promise<string | undefined> {
  const { folder, allocation, signal } = run;
  const { threads, devices } = allocation;
  const device = devices ? [`--device=${devices[slot % devices.length]}`] : [];
  const paths = [`--out=${join(folder, member.name)}`, "--", join(folder, configFileOf(member.name))];
  const command = [packagePath("bin/ngal.js"), "run", "--resume", `--threads=${threads}`, ...device, ...paths];
  const log = openSync(join(folder, logFileOf(member.name)), "a");
  const child = spawn(process.execPath, command, { stdio: ["ignore", log, log] });
  const stop = (): boolean => child.kill("SIGTERM");
  signal.addEventListener("abort", stop);
  try {
    const [, killer] = await once(child, "exit");
    if (!killer || signal.aborted) return undefined;
    const crash = `the process was killed by ${killer}${killer === "SIGKILL" ? ", perhaps for lack of memory" : ""}`;
    appendFileSync(log, `error: ${crash}\n`);
    return crash;
  } finally {
    signal.removeEventListener("abort", stop);
    closeSync(log);
  }
}

/** Returns only when every process that it started has ended. */
export async function runLocally(members: readonly Member[], run: LocalRun): Promise<void> {
  const queue = members.values();
  const work = async (slot: number): Promise<void> => {
    for (const member of queue) {
      if (run.signal.aborted) return;
      run.onEnd(member, await runMember(member, slot, run));
    }
  };
  const outcomes = await Promise.allSettled(Array.from({ length: run.allocation.jobs }, (_, slot) => work(slot)));
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
}
