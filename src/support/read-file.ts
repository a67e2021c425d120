import { Buffer } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "./errors.ts";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "this is a folder, not a file",
  EACCES: "there is no permission to read it",
};

const CHUNK_BYTES = 2 ** 20;

/** Nothing if the file is larger than `limit`. Then no more than that is read. */
export function readAtMost(file: string, limit: number): Uint8Array | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    return fstatSync(descriptor).size > limit ? undefined : readChunks(descriptor, limit);
  } catch (error) {
    const reason = REASONS[(error as NodeJS.ErrnoException).code ?? ""];
    throw reason ? new InputError(`${file}: ${reason}`) : error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A pipe has no size to ask for. */
function readChunks(descriptor: number, limit: number): Uint8Array | undefined {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const chunks: Buffer[] = [];
  for (let total = 0; total <= limit; ) {
    const count = readSync(descriptor, buffer);
    if (count === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(buffer.subarray(0, count)));
    total += count;
  }
  return undefined;
}
