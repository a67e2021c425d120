/**
 * One writer for each folder. A process announces itself with an empty file whose name says who it is, then looks
 * for others; as no two share a name, clearing away a dead holder cannot race with a new one. A holder that the
 * kernel cannot vouch for, such as one on another host, shows that it lives by touching its file.
 */
import { closeSync, constants, fstatSync, openSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../support/errors.ts";
import { errorCode } from "./files.ts";
import { isAlive, ownIdentity, type ProcessIdentity } from "./process-identity.ts";

const BEAT_MILLISECONDS = 2000;
const SILENCE_MILLISECONDS = 30_000;
const POLL_MILLISECONDS = 250;
const ATTEMPTS = 4;
const LOCK_NAME = /^\.lock-(\d+)-(\d+)-(\w+)-\w+@(.*)$/;

export interface Lock {
  /** Call before writing. Throws if another process took this one for dead, as after a long suspension. */
  confirm(): void;
  release(): void;
}

export interface LockOptions {
  readonly signal?: AbortSignal;
  /** Called when it will take a while to learn whether a holder lives. */
  readonly onWait?: (message: string) => void;
}

interface Holder extends ProcessIdentity {
  readonly path: string;
}

export const isLockFile = (name: string): boolean => LOCK_NAME.test(name);

function holders(folder: string): Holder[] {
  return readdirSync(folder).flatMap((name) => {
    const [, pid, started, scope, host] = LOCK_NAME.exec(name) ?? [];
    return pid ? [{ pid: Number(pid), started: Number(started), scope, host, path: join(folder, name) }] : [];
  });
}

/** The file's time by the file system's clock, or undefined if it is gone. Opening gets past NFS's cache. */
function stamp(path: string, flags: number): number | undefined {
  try {
    const descriptor = openSync(path, flags);
    const { mtimeMs } = fstatSync(descriptor);
    closeSync(descriptor);
    return mtimeMs;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

const lastBeat = (path: string): number | undefined => stamp(path, constants.O_RDONLY);
const beat = (path: string): number | undefined => stamp(path, constants.O_WRONLY | constants.O_TRUNC);

async function showsLife(holder: Holder, now: number, { signal, onWait }: LockOptions): Promise<boolean> {
  const first = lastBeat(holder.path);
  if (first === undefined) return false;
  const patience = SILENCE_MILLISECONDS - Math.max(0, now - first);
  if (patience > 0) {
    onWait?.(`Waiting up to ${Math.ceil(patience / 1000)} s to see if process ${holder.pid} on ${holder.host} lives`);
  }
  for (let waited = 0; waited < patience; waited += POLL_MILLISECONDS) {
    await sleep(POLL_MILLISECONDS);
    signal?.throwIfAborted();
    const latest = lastBeat(holder.path);
    if (latest !== first) return latest !== undefined;
  }
  return false;
}

async function livingRival(folder: string, own: string, options: LockOptions): Promise<Holder | undefined> {
  for (const holder of holders(folder)) {
    if (holder.path === own) continue;
    if (isAlive(holder) ?? (await showsLife(holder, beat(own) ?? Date.now(), options))) return holder;
    rmSync(holder.path, { force: true });
  }
  return undefined;
}

function announce(folder: string): Lock & { path: string } {
  const { pid, started, scope, host } = ownIdentity();
  const path = join(folder, `.lock-${pid}-${started}-${scope}-${Math.floor(Math.random() * 1e9)}@${host}`);
  closeSync(openSync(path, "wx"));
  let confirmed = Date.now();
  const confirm = (): void => {
    if (Math.abs(Date.now() - confirmed) < BEAT_MILLISECONDS / 2) return;
    if (beat(path) === undefined) throw new InputError(`${folder} was removed, or taken over by another process`);
    confirmed = Date.now();
  };
  const timer = setInterval(() => {
    try {
      confirm();
    } catch {
      // The holder learns of it from its own call, before it next writes.
    }
  }, BEAT_MILLISECONDS).unref();
  const release = (): void => {
    clearInterval(timer);
    rmSync(path, { force: true });
  };
  return { path, confirm, release };
}

export async function lockFolder(folder: string, options: LockOptions = {}): Promise<Lock> {
  for (let attempt = 1; ; attempt++) {
    const lock = announce(folder);
    const rival = await livingRival(folder, lock.path, options).catch((error) => {
      lock.release();
      throw error;
    });
    if (!rival) return lock;
    lock.release();
    // Two that announce at the same moment both step back, and the one that returns first wins.
    await sleep(10 + 90 * Math.random());
    if (attempt === ATTEMPTS) {
      throw new InputError(`${folder} is in use by process ${rival.pid} on ${rival.host}`, {
        hint: "Wait for it to end, stop it, or choose another folder with --out.",
      });
    }
  }
}

/** Whether some process seems to be writing the folder. Does not wait, so it is for reports only. */
export function seemsInUse(folder: string): boolean {
  const isRecent = (holder: Holder): boolean => Date.now() - (lastBeat(holder.path) ?? 0) < SILENCE_MILLISECONDS;
  return holders(folder).some((holder) => isAlive(holder) ?? isRecent(holder));
}
