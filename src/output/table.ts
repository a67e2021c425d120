/** A CSV file of numbers that grows by whole rows. */
import { closeSync, constants, fdatasyncSync, fstatSync, ftruncateSync, openSync, statSync, writeSync } from "node:fs";
import { stringify } from "csv-stringify/sync";
import type { Column } from "../diagnostics/table.ts";
import { InputError } from "../support/errors.ts";
import { rearrangeFile } from "./columns.ts";
import { withPath } from "./files.ts";
import { CsvText } from "./rows.ts";

/** Throws unless the file still holds the `length` bytes that a checkpoint counts on. */
export function requireLength(path: string, length: number): void {
  const found = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  if (found >= length) return;
  throw new InputError(`${path} has ${found} bytes, but the checkpoint counts on ${length}`, {
    hint: "The file was cut short or removed. Restore it, or start again with `ngal run --force`.",
  });
}

/** A small buffer that is used again is faster than a large one. */
const MOST_PENDING_BYTES = 2 ** 16;

export class Table {
  readonly #path: string;
  #columns: readonly string[];
  #descriptor: number;
  #length: number;
  readonly #pending = new CsvText();
  /** Until it is written. */
  #header: string;
  #synced = true;
  /** Whether a checkpoint counts on some of the file. */
  #isCountedOn: boolean;

  /** Keeps the first `length` bytes: whatever follows was written after the checkpoint and will be written again. */
  constructor(path: string, columns: readonly string[], length = 0) {
    requireLength(path, length);
    this.#path = path;
    this.#columns = columns;
    this.#descriptor = openSync(path, constants.O_WRONLY | constants.O_CREAT);
    ftruncateSync(this.#descriptor, length);
    this.#length = length;
    this.#header = length === 0 ? stringify([columns]) : "";
    this.#isCountedOn = length > 0;
  }

  get columns(): readonly string[] {
    return this.#columns;
  }

  /** The bytes written so far, without rows that wait for a flush. */
  get length(): number {
    return this.#length;
  }

  append(values: readonly Column[]): void {
    if (this.#pending.append(values).bytes.length > MOST_PENDING_BYTES) this.flush();
  }

  /** Earlier rows get empty cells in the new columns. */
  widen(columns: readonly string[]): void {
    this.flush();
    rearrangeFile(this.#path, columns, this.#isCountedOn);
    const descriptor = openSync(this.#path, constants.O_WRONLY);
    closeSync(this.#descriptor);
    this.#descriptor = descriptor;
    this.#columns = columns;
    this.#length = fstatSync(descriptor).size;
    this.#synced = false;
  }

  flush(): void {
    const rows = this.#pending.bytes;
    const bytes = this.#header ? Buffer.concat([Buffer.from(this.#header), rows]) : rows;
    if (bytes.length === 0) return;
    try {
      for (let done = 0; done < bytes.length; ) {
        done += writeSync(this.#descriptor, bytes, done, bytes.length - done, this.#length + done);
      }
    } catch (error) {
      // A full disk takes part of a row, which would read as a different number.
      ftruncateSync(this.#descriptor, this.#length);
      throw withPath(error, this.#path);
    }
    this.#length += bytes.length;
    this.#header = "";
    this.#pending.clear();
    this.#synced = false;
  }

  sync(): void {
    this.#isCountedOn = true;
    if (this.#synced) return;
    try {
      fdatasyncSync(this.#descriptor);
    } catch (error) {
      throw withPath(error, this.#path);
    }
    this.#synced = true;
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}
