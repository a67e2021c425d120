import { mkdirSync, readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { lockFolder } from "../../src/output/lock.ts";
import { ownIdentity } from "../../src/output/process-identity.ts";
import { workspace } from "../cli/harness.ts";

const { path } = workspace();
const REMOTE = ".lock-4242-17-elsewhere-1@node7";
const secondsAgo = (seconds) => new Date(Date.now() - 1000 * seconds);

function folderWith(name, lock, age = 0) {
  mkdirSync(path(name));
  if (lock) {
    writeFileSync(path(name, lock), "");
    utimesSync(path(name, lock), secondsAgo(age), secondsAgo(age));
  }
  return path(name);
}

afterEach(() => vi.restoreAllMocks());

describe("a folder's lock", () => {
  it("goes to exactly one of those that ask at once, and leaves nothing behind", async () => {
    const folder = folderWith("race");
    const outcomes = await Promise.allSettled([1, 2, 3].map(() => lockFolder(folder)));
    const won = outcomes.filter(({ status }) => status === "fulfilled");
    expect(won).toHaveLength(1);
    won[0].value.release();
    expect(readdirSync(folder)).toEqual([]);
  });

  it.skipIf(process.platform !== "linux")("is not held by a new process with a dead holder's id", async () => {
    const { pid, started, scope, host } = ownIdentity();
    const folder = folderWith("reused", `.lock-${pid}-${started - 1}-${scope}-1@${host}`);
    const onWait = vi.fn();
    (await lockFolder(folder, { onWait })).release();
    expect(onWait).not.toHaveBeenCalled();
    expect(readdirSync(folder)).toEqual([]);
  });

  it.each([3600, 29.7])("is taken from a holder on another host that has been silent for %d s", async (age) => {
    const folder = folderWith(`silent-${age}`, REMOTE, age);
    (await lockFolder(folder)).release();
    expect(readdirSync(folder)).toEqual([]);
  });

  it("stays with a holder on another host that shows life", async () => {
    const folder = folderWith("alive", REMOTE);
    const heartbeat = setInterval(() => writeFileSync(join(folder, REMOTE), ""), 50);
    await expect(lockFolder(folder)).rejects.toThrow("in use by process 4242 on node7");
    clearInterval(heartbeat);
    expect(readdirSync(folder)).toEqual([REMOTE]);
  });

  it("tells a holder that was taken for dead, before it writes again", async () => {
    const folder = folderWith("lost");
    const lock = await lockFolder(folder);
    rmSync(join(folder, readdirSync(folder)[0]));
    vi.spyOn(Date, "now").mockReturnValue(Date.now() + 60_000);
    expect(lock.confirm).toThrow("taken over");
    lock.release();
  });
});
