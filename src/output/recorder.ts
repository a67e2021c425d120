/** Keeps a run's tables and its checkpoint in step, so that a stop at any instant loses nothing but time. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Block, Column } from "../diagnostics/table.ts";
import { CHECKPOINT_FILE, type Checkpoint, type Position, writeCheckpoint } from "./checkpoint.ts";
import { mover, rearrangeFile, unionOfColumns } from "./columns.ts";
import { removeCopies, writeCopies } from "./copies.ts";
import { replaceFile } from "./files.ts";
import { CONFIG_FILE, CONFIG_HEADING, copiesIn, removeRunFiles, tableFile } from "./folder.ts";
import type { Lock } from "./lock.ts";
import { SUMMARY_FILE, type Summary, writeSummary } from "./summary.ts";
import { Table } from "./table.ts";

interface Mover {
  readonly from: readonly string[];
  readonly to: readonly string[];
  move(values: readonly Column[]): Column[];
}

export class Recorder {
  readonly #folder: string;
  readonly #lock: Lock;
  readonly #tables = new Map<string, Table>();
  /** By table, for the next flush: the blocks that name their own columns, and may need more of them. */
  readonly #waiting = new Map<string, Block[]>();
  /** For the columns that each table was last given, which are many and seldom change. */
  readonly #movers = new Map<string, Mover>();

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
      this.#waiting.set(name, []);
    }
  }

  append(name: string, block: Block): void {
    const [table, blocks] = [this.#tables.get(name), this.#waiting.get(name)];
    if (!table || !blocks) throw new Error(`no table named ${name} is open`);
    if (block.values.length === 0) return;
    this.#lock.confirm();
    if (block.columns || blocks.length > 0) blocks.push(block);
    else table.append(block.values);
  }

  flush(): void {
    this.#lock.confirm();
    for (const [name, table] of this.#tables) {
      const blocks = this.#waiting.get(name) ?? [];
      // Widening rewrites the file, so it is done once for all of the blocks.
      const headers = new Set(blocks.flatMap(({ columns, widens }) => (columns && widens ? [columns] : [])));
      // The table already has the columns that it was last given.
      headers.delete(this.#movers.get(name)?.from ?? []);
      const all = [...headers].reduce(unionOfColumns, table.columns);
      if (all !== table.columns) table.widen(all);
      for (const { values, columns } of blocks.splice(0)) {
        table.append(columns ? this.#moverFor(name, columns, all)(values) : values);
      }
      table.flush();
    }
  }

  #moverFor(name: string, from: readonly string[], to: readonly string[]): Mover["move"] {
    const known = this.#movers.get(name);
    const own = known?.from === from && known.to === to ? known : { from, to, move: mover<Column>(from, to) };
    this.#movers.set(name, own);
    return own.move;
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
    this.#waiting.clear();
    this.#movers.clear();
  }
}
