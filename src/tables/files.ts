/** The tables that a config refers to. */
import { createHash } from "node:crypto";
import { isAbsolute, join, parse } from "node:path";
import { InputError, type KeyPath } from "../support/errors.ts";
import { readTableBytes, tableText } from "./text.ts";

export interface TableFile {
  /** As messages name it. */
  readonly file: string;
  readonly text: string;
}

/** Within a run's folder. */
const COPIES = "data";

export class TableFiles {
  /** The bytes of each file that was read, by the path of its copy. That path holds a hash of them. */
  readonly copies = new Map<string, Uint8Array>();
  private readonly directory: string;
  private readonly known = new Map<string, TableFile & { readonly copy: string }>();

  /** Relative paths start from `directory`. */
  constructor(directory = ".") {
    this.directory = directory;
  }

  /** What `use` makes of the file that the setting at `path` names. */
  read<Result>(written: string, path: KeyPath, use: (table: TableFile) => Result): Result {
    try {
      return use(this.known.get(written) ?? this.open(written));
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, { path, ...error.details }) : error;
    }
  }

  /** For a file that was read. */
  copyOf(written: string): string {
    return this.known.get(written)?.copy ?? written;
  }

  private open(written: string): TableFile {
    if (written.includes("\0")) throw new InputError("this cannot be the name of a file");
    // A config that was written on Windows.
    const portable = written.replaceAll("\\", "/");
    const file = isAbsolute(portable) ? portable : join(this.directory, portable);
    const bytes = readTableBytes(file);
    const digest = createHash("sha256").update(bytes).digest("hex");
    const { name, ext } = parse(portable.replace(/[^\p{L}\d./-]/gu, "_"));
    const mark = `-${digest.slice(0, 8)}`;
    const copy = `${COPIES}/${name.endsWith(mark) ? name : name + mark}${ext}`;
    const table = { file, text: tableText(bytes, file), copy };
    this.known.set(written, table);
    this.copies.set(copy, bytes);
    return table;
  }
}
