/** Copies of the tables that a config reads, kept beside it so that the originals may move. */
import { rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { makeFolder } from "../support/make-folder.ts";
import { replaceFile } from "./files.ts";

/** As the config's reader names them: by a hash of their content. */
const COPY = /^data\/[^/\\]*-[0-9a-f]{8}(\.[^/\\]*)?$/;

export function writeCopies(folder: string, files: ReadonlyMap<string, Uint8Array>): void {
  for (const [name, bytes] of files) {
    makeFolder(dirname(join(folder, name)));
    replaceFile(join(folder, name), bytes, true);
  }
}

export function removeCopies(folder: string, names: readonly string[]): void {
  for (const name of names.filter((one) => COPY.test(one))) {
    rmSync(join(folder, name), { force: true });
    removeIfEmpty(dirname(join(folder, name)));
  }
}

export function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds something, which is the usual case.
  }
}
