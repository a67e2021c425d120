/** Keeps a run's tables and its checkpoint in step, so that a stop at any instant loses nothing but time. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Block, Row } from "../diagnostics/table.ts";
import { CHECKPOINT_FILE, type Checkpoint, type Position, writeCheckpoint } from "./checkpoint.ts";
import { mover, rearrangeFile, unionOfColumns } from "./columns.ts";
import { removeCopies, writeCopies } from "./copies.ts";
import { replaceFile } from "./files.ts";
import { CONFIG_FILE, CONFIG_HEADING, copiesIn, removeRunFiles, tableFile } from "./folder.ts";
import type { Lock } from "./lock.ts";
import { SUMMARY_FILE, type Summary, writeSummary } from "./summary.ts";
import { Table } from "./table.ts";

export class Recorder {
  readonly #folder: string;
  readonly #lock: Lock;
  readonly #tables = new Map<string, Table>();
  /** For the columns that each table was last given, which are many and seldom change. */
  readonly #arrangements = new Map<string, { columns: readonly string[]; move: (row: Row) => Row }>();

  constructor(folder: string, lock: Lock) {
    this.#folder = folder;
    this.#lock = lock;
  }

  /** Replaces an earlier run. In this order, the folder never claims results that it does not have. */
  startAfresh(checkpoint: Checkpoint, tables: ReadonlyMap<string, Uint8Array>): void {
    this.#lock.confirm();
    const stale = copiesIn(this.#folder).filter((name) => !tables.has(name));
    writeCopies(this.#folder, tables);
    rmSync(join(this.#folder, SUMMARY_FILE), { force: true });
    writeCheckpoint(this.#folder, checkpoint, false);
    removeRunFiles(this.#folder, { except: CHECKPOINT_FILE });
    removeCopies(this.#folder, stale);
  }

  writeConfig(yaml: string): void {
    this.#lock.confirm();
    replaceFile(join(this.#folder, CONFIG_FILE), CONFIG_HEADING + yaml);
  }

  writeSummary(summary: Summary): void {
    this.#lock.confirm();
    writeSummary(this.#folder, summary);
  }

  /** Takes each table back to where it stood at `position`, which may be narrower as well as shorter. */
  openTables(wanted: Readonly<Record<string, readonly string[]>>, { lengths, columns = {} }: Position): void {
    this.#lock.confirm();
    for (const [name, header] of Object.entries(wanted)) {
      const path = join(this.#folder, tableFile(name));
      const earlier = lengths[name] > 0 ? columns[name] : undefined;
      if (earlier) rearrangeFile(path, earlier, true);
      this.#tables.set(name, new Table(path, earlier ?? header, lengths[name]));
    }
  }

  append(name: string, { rows, columns, widens }: Block): void {
    const table = this.#tables.get(name);
    if (!table) throw new Error(`no table named ${name} is open`);
    table.append(columns ? rows.map(this.#moverFor(name, table, columns, widens)) : rows);
  }

  #moverFor(name: string, table: Table, columns: readonly string[], widens = false): (row: Row) => Row {
    let known = this.#arrangements.get(name);
    if (known?.columns !== columns) {
      const all = widens ? unionOfColumns(table.columns, columns) : table.columns;
      if (all !== table.columns) {
        this.#lock.confirm();
        table.widen(all);
      }
      known = { columns, move: mover(columns, all) };
      this.#arrangements.set(name, known);
    }
    return known.move;
  }

  flush(): void {
    this.#lock.confirm();
    for (const table of this.#tables.values()) table.flush();
  }

  /** The rows reach the disk first, so that the checkpoint never counts on bytes that a power cut could take. */
  writeCheckpoint(checkpoint: Checkpoint): void {
    this.flush();
    const lengths = { ...checkpoint.position?.lengths };
    const columns = { ...checkpoint.position?.columns };
    for (const [name, table] of this.#tables) {
      table.sync();
      lengths[name] = table.length;
      columns[name] = table.columns;
    }
    this.#lock.confirm();
    const position = checkpoint.position && { ...checkpoint.position, lengths, columns };
    writeCheckpoint(this.#folder, { ...checkpoint, position }, true);
  }

  close(): void {
    for (const table of this.#tables.values()) table.close();
    this.#tables.clear();
    this.#arrangements.clear();
  }
}
