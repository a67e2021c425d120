/** A table's file as text, within the limit on its size. */
import { Buffer } from "node:buffer";
import { decodeText } from "../support/decode.ts";
import { InputError } from "../support/errors.ts";
import { LIMITS } from "../support/limits.ts";
import { readAtMost } from "../support/read-file.ts";

function tooLarge(file: string): never {
  const hint = "Thin the table out, or split it.";
  throw new InputError(`${file}: the table is larger than the limit of ${LIMITS.tableBytes / 1e6} MB`, { hint });
}

export const readTableBytes = (file: string): Uint8Array => readAtMost(file, LIMITS.tableBytes) ?? tooLarge(file);

export async function streamedBytes(stream: AsyncIterable<Uint8Array>, name: string): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let total = 0;
  for await (const chunk of stream) {
    total += chunk.length;
    if (total > LIMITS.tableBytes) tooLarge(name);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Workbooks, NumPy's arrays and MATLAB's files. */
const BINARY = /^(PK.\p{Cc}|.NUMPY|MATLAB \d)|\0/u;

export function tableText(bytes: Uint8Array, file: string): string {
  const text = decodeText(bytes);
  if (!BINARY.test(text.slice(0, 1000))) return text;
  throw new InputError(`${file}: this is not a text file`, { hint: "Save the table as CSV, or as text in columns." });
}
