import { join } from "node:path";
import type { ObserverState } from "../diagnostics/observer.ts";
import type { Config } from "../schema/config.ts";
import type { SolverState } from "../solver/state.ts";
import { type FORMAT_VERSION, readRecord, replaceFile } from "./files.ts";

export const CHECKPOINT_FILE = "checkpoint.json";

/** A point from which a run goes on exactly as if it had never stopped. */
export interface Position {
  /** The config with the method, the reference and the backend filled in. */
  readonly config: Config;
  readonly solver: SolverState;
  /** Absent until the first snapshot. */
  readonly observer?: ObserverState;
  /** The bytes of each table that belong to the run up to here. */
  readonly lengths: Readonly<Record<string, number>>;
}

export interface Checkpoint {
  readonly formatVersion: typeof FORMAT_VERSION;
  readonly requested: Config;
  readonly variant?: string;
  readonly seconds: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  /** Absent until the fit has ended: the run then starts again from `requested`. */
  readonly position?: Position;
}

export const readCheckpoint = (folder: string): Checkpoint | undefined => readRecord(join(folder, CHECKPOINT_FILE));

export function writeCheckpoint(folder: string, checkpoint: Checkpoint, durable: boolean): void {
  replaceFile(join(folder, CHECKPOINT_FILE), `${JSON.stringify(checkpoint)}\n`, durable);
}
