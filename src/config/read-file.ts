import { decodeText } from "../support/decode.ts";
import { InputError } from "../support/errors.ts";
import { LIMITS } from "../support/limits.ts";
import { readAtMost } from "../support/read-file.ts";

export function tooLarge(file: string): InputError {
  return new InputError(`${file}: the config is larger than the limit of ${LIMITS.configBytes} bytes`);
}

export function readConfigFile(file: string): string {
  const bytes = readAtMost(file, LIMITS.configBytes);
  if (!bytes) throw tooLarge(file);
  return decodeText(bytes);
}
