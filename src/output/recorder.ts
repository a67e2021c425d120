/** Keeps a run's tables and its checkpoint in step, so that a stop at any instant loses nothing but time. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { CHECKPOINT_FILE, type Checkpoint, type Position, writeCheckpoint } from "./checkpoint.ts";
import { replaceFile } from "./files.ts";
import { CONFIG_FILE, CONFIG_HEADING, removeRunFiles, tableFile } from "./folder.ts";
import type { Lock } from "./lock.ts";
import { SUMMARY_FILE, type Summary, writeSummary } from "./summary.ts";
import { type NumberRow, Table } from "./table.ts";

export class Recorder {
  readonly #folder: string;
  readonly #lock: Lock;
  readonly #tables = new Map<string, Table>();

  constructor(folder: string, lock: Lock) {
    this.#folder = folder;
    this.#lock = lock;
  }

  /** Replaces an earlier run. In this order, the folder never claims results that it does not have. */
  startAfresh(checkpoint: Checkpoint): void {
    this.#lock.confirm();
    rmSync(join(this.#folder, SUMMARY_FILE), { force: true });
    writeCheckpoint(this.#folder, checkpoint, false);
    removeRunFiles(this.#folder, { except: CHECKPOINT_FILE });
  }

  writeConfig(yaml: string): void {
    this.#lock.confirm();
    replaceFile(join(this.#folder, CONFIG_FILE), CONFIG_HEADING + yaml);
  }

  writeSummary(summary: Summary): void {
    this.#lock.confirm();
    writeSummary(this.#folder, summary);
  }

  openTables(columns: Readonly<Record<string, readonly string[]>>, lengths: Position["lengths"]): void {
    this.#lock.confirm();
    for (const [name, header] of Object.entries(columns)) {
      this.#tables.set(name, new Table(join(this.#folder, tableFile(name)), header, lengths[name]));
    }
  }

  append(name: string, rows: readonly NumberRow[]): void {
    const table = this.#tables.get(name);
    if (!table) throw new Error(`no table named ${name} is open`);
    for (const row of rows) table.append(row);
  }

  flush(): void {
    this.#lock.confirm();
    for (const table of this.#tables.values()) table.flush();
  }

  /** The rows reach the disk first, so that the checkpoint never counts on bytes that a power cut could take. */
  writeCheckpoint(checkpoint: Checkpoint): void {
    this.flush();
    const lengths = { ...checkpoint.position?.lengths };
    for (const [name, table] of this.#tables) {
      table.sync();
      lengths[name] = table.length;
    }
    this.#lock.confirm();
    const position = checkpoint.position && { ...checkpoint.position, lengths };
    writeCheckpoint(this.#folder, { ...checkpoint, position }, true);
  }

  close(): void {
    for (const table of this.#tables.values()) table.close();
    this.#tables.clear();
  }
}
