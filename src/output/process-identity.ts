/** Tells processes apart although ids are reused, and mean nothing on another host or in another container. */
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { mixText } from "../support/hash.ts";
import { errorCode } from "./files.ts";

export interface ProcessIdentity {
  readonly pid: number;
  /** In clock ticks since the boot; 0 where the system does not say. */
  readonly started: number;
  /** The same for processes that can see each other's ids. */
  readonly scope: string;
  readonly host: string;
}

function orEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

function kernelRecord(pid: number): { zombie: boolean; started: number } | undefined {
  const text = orEmpty(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  if (text === "") return undefined;
  // The command's name, in parentheses, may itself hold spaces and parentheses.
  const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
  return { zombie: fields[0] === "Z", started: Number(fields[19]) };
}

export function ownIdentity(): ProcessIdentity {
  const boot = orEmpty(() => readFileSync("/proc/sys/kernel/random/boot_id", "utf8"));
  const namespace = orEmpty(() => readlinkSync("/proc/self/ns/pid"));
  return {
    pid: process.pid,
    started: kernelRecord(process.pid)?.started ?? 0,
    scope: (mixText(0, hostname() + boot + namespace) >>> 0).toString(36),
    host: hostname().replace(/[^\w.-]/g, "_"),
  };
}

/** Undefined where this process cannot tell. */
export function isAlive({ pid, started, scope }: ProcessIdentity): boolean | undefined {
  if (scope !== ownIdentity().scope) return undefined;
  const record = kernelRecord(pid);
  if (record) return !record.zombie && record.started === started;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) === "ESRCH") return false;
  }
  return undefined;
}
