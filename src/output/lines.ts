import { closeSync, openSync, readSync } from "node:fs";

export const CHUNK_BYTES = 1 << 18;

/** A file's lines, in bounded memory. What follows the last line end is a row that is still being written. */
export function* wholeLines(path: string): Generator<string> {
  const descriptor = openSync(path, "r");
  const [chunk, decoder] = [new Uint8Array(CHUNK_BYTES), new TextDecoder()];
  try {
    let rest = "";
    for (let size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk)) {
      const lines = (rest + decoder.decode(chunk.subarray(0, size), { stream: true })).split(/\r?\n/);
      rest = lines.pop() ?? "";
      yield* lines;
    }
  } finally {
    closeSync(descriptor);
  }
}
