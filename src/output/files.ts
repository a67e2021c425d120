/** Small files that are replaced whole, so that no stop can leave half of one. */
import { closeSync, fsyncSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { InputError } from "../support/errors.ts";

/** The version of the layout of the folders that runs and sweeps write. */
export const FORMAT_VERSION = 2;

export const DRAFT_SUFFIX = ".ngal-draft";

export const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** Errors from a file descriptor do not say which file it was. */
export function withPath(error: unknown, path: string): unknown {
  return error instanceof Error ? Object.assign(error, { path }) : error;
}

/** With `durable`, the content is on the disk before it takes the old one's place. */
export function replaceFile(path: string, content: string | Uint8Array | Generator<string>, durable = false): void {
  const draft = path + DRAFT_SUFFIX;
  const descriptor = openSync(draft, "w");
  try {
    const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
    for (const piece of pieces) writeFileSync(descriptor, piece);
    if (durable) fsyncSync(descriptor);
  } catch (error) {
    rmSync(draft, { force: true });
    throw withPath(error, path);
  } finally {
    closeSync(descriptor);
  }
  renameSync(draft, path);
}

export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "EISDIR"].includes(errorCode(error) ?? "")) return undefined;
    throw error;
  }
}

/** The content of a JSON file with a format version. Undefined if it is missing, damaged or someone else's. */
export function peekRecord(path: string): { formatVersion: number } | undefined {
  const text = readIfPresent(path);
  try {
    const record = JSON.parse(text ?? "null");
    return Number.isInteger(record?.formatVersion) ? record : undefined;
  } catch {
    return undefined;
  }
}

/** As `peekRecord`, but refuses a format that this version cannot know. */
export function readRecord<Content>(path: string): Content | undefined {
  const record = peekRecord(path);
  if (record && record.formatVersion > FORMAT_VERSION) {
    throw new InputError(
      `${path} has format version ${record.formatVersion}, but this ngal reads only up to version ${FORMAT_VERSION}`,
      { hint: "A newer ngal wrote it. Upgrade ngal to use this folder." },
    );
  }
  return record as Content | undefined;
}
