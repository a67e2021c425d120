/** Reads the tables of a run, in which no cell is quoted and a row may have hundreds of thousands. */
import { closeSync, openSync, readSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";

/** V8 asks the system for new pages for each string of 128 KiB or more. */
export const CHUNK_BYTES = 1 << 16;

/** A file's lines, in bounded memory. What follows the last line end is a row that is still being written. */
export function* wholeLines(path: string): Generator<string> {
  const descriptor = openSync(path, "r");
  const [chunk, decoder] = [Buffer.allocUnsafe(CHUNK_BYTES), new StringDecoder()];
  try {
    let rest: string | undefined;
    for (let size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk)) {
      const lines = decoder.write(chunk.subarray(0, size)).split("\n");
      lines[0] = rest === undefined ? lines[0].replace(/^\ufeff/, "") : rest + lines[0];
      rest = lines.pop();
      for (const line of lines) yield line.endsWith("\r") ? line.slice(0, -1) : line;
    }
  } finally {
    closeSync(descriptor);
  }
}

const COMMA = ",".charCodeAt(0);

/** The cells of one line at a time, without a string for each. */
export class Cells {
  readonly #starts: Uint32Array;
  #line = "";

  constructor(count: number) {
    this.#starts = new Uint32Array(count + 1);
  }

  /** Whether the line has the right number of cells. Those that it lacks are empty. */
  read(line: string): boolean {
    const starts = this.#starts;
    let count = 1;
    for (let at = 0; at < line.length; at++) if (line.charCodeAt(at) === COMMA) starts[count++] = at + 1;
    starts.fill(line.length + 1, count);
    this.#line = line;
    return count === starts.length - 1;
  }

  isEmpty(place: number): boolean {
    return this.#starts[place + 1] <= this.#starts[place] + 1;
  }

  /** Of `count` cells, with the commas between them. */
  text(first: number, count = 1): string {
    return this.#line.slice(this.#starts[first], this.#starts[first + count] - 1);
  }
}
