import { closeSync, openSync, readSync } from "node:fs";
import { decodeText } from "../support/decode.ts";
import { InputError } from "../support/errors.ts";
import { LIMITS } from "../support/limits.ts";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "this is a folder, not a config file",
  EACCES: "there is no permission to read it",
};

export function tooLarge(file: string): InputError {
  return new InputError(`${file}: the config is larger than the limit of ${LIMITS.configBytes} bytes`);
}

export function readConfigFile(file: string): string {
  let bytes: Uint8Array;
  try {
    bytes = readAtMost(file, LIMITS.configBytes + 1);
  } catch (error) {
    const reason = REASONS[(error as NodeJS.ErrnoException).code ?? ""];
    throw reason ? new InputError(`${file}: ${reason}`) : error;
  }
  if (bytes.length > LIMITS.configBytes) throw tooLarge(file);
  return decodeText(bytes);
}

/** A pipe has no size to ask for. */
function readAtMost(file: string, limit: number): Uint8Array {
  const bytes = new Uint8Array(limit);
  const descriptor = openSync(file, "r");
  try {
    let filled = 0;
    while (filled < limit) {
      const count = readSync(descriptor, bytes, filled, limit - filled, null);
      if (count === 0) break;
      filled += count;
    }
    return bytes.subarray(0, filled);
  } finally {
    closeSync(descriptor);
  }
}
