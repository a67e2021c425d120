/** A CSV file of numbers that grows by whole rows. */
import { closeSync, constants, fdatasyncSync, ftruncateSync, openSync, statSync, writeSync } from "node:fs";
import { stringify } from "csv-stringify/sync";
import { InputError } from "../support/errors.ts";
import { withPath } from "./files.ts";

/** Undefined is an empty cell. */
export type NumberRow = readonly (number | undefined)[];

/** Throws unless the file still holds the `length` bytes that a checkpoint counts on. */
export function requireLength(path: string, length: number): void {
  const found = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  if (found >= length) return;
  throw new InputError(`${path} has ${found} bytes, but the checkpoint counts on ${length}`, {
    hint: "The file was cut short or removed. Restore it, or start again with `ngal run --force`.",
  });
}

export class Table {
  readonly #path: string;
  readonly #descriptor: number;
  #length: number;
  #pending: string;
  #synced = true;

  /** Keeps the first `length` bytes: whatever follows was written after the checkpoint and will be written again. */
  constructor(path: string, columns: readonly string[], length = 0) {
    this.#path = path;
    this.#descriptor = openSync(path, constants.O_WRONLY | constants.O_CREAT);
    ftruncateSync(this.#descriptor, length);
    this.#length = length;
    this.#pending = length === 0 ? stringify([columns]) : "";
  }

  /** The bytes written so far, without rows that wait for a flush. */
  get length(): number {
    return this.#length;
  }

  /** Numbers need no quoting, and `join` prints the shortest digits that read back exactly. */
  append(row: NumberRow): void {
    this.#pending += `${row.join(",")}\n`;
  }

  flush(): void {
    if (this.#pending === "") return;
    const bytes = Buffer.from(this.#pending);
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
    this.#pending = "";
    this.#synced = false;
  }

  sync(): void {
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
