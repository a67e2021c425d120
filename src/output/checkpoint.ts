import { join } from "node:path";
import type { ObserverState } from "../diagnostics/observer.ts";
import type { Config } from "../schema/config.ts";
import type { StoredMemo } from "../solver/memo.ts";
import { migrateState } from "../solver/migrate.ts";
import type { SolverState } from "../solver/state.ts";
import { FORMAT_VERSION, readRecord, replaceFile } from "./files.ts";

export const CHECKPOINT_FILE = "checkpoint.json";

/** A point from which a run goes on exactly as if it had never stopped. */
export interface Position {
  /** The config with the method, the reference and the backend filled in. */
  readonly config: Config;
  readonly solver: SolverState;
  readonly units?: number;
  /** What the solver chose for the user, and why. */
  readonly notes?: readonly string[];
  /** Absent until the first snapshot. */
  readonly observer?: ObserverState;
  /** The bytes of each table that belong to the run up to here. */
  readonly lengths: Readonly<Record<string, number>>;
  /** The columns that each table had at that length. */
  readonly columns?: Readonly<Record<string, readonly string[]>>;
}

export interface Checkpoint {
  readonly formatVersion: number;
  readonly requested: Config;
  /** The copies of its tables, within the folder. */
  readonly copies?: readonly string[];
  readonly variant?: string;
  readonly seconds: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  /** What the fit has found, until it has ended. */
  readonly memo?: StoredMemo;
  /** Absent until the fit has ended. */
  readonly position?: Position;
}

/** In today's format, whichever it was written in. The file changes only once the run goes on. */
export function readCheckpoint(folder: string): Checkpoint | undefined {
  const checkpoint = readRecord<Checkpoint>(join(folder, CHECKPOINT_FILE));
  return checkpoint?.formatVersion === 1 ? fromFormat1(checkpoint) : checkpoint;
}

/** Every network of format 1 has a fixed size, and goes on with it. Its steps.csv goes on without `units`. */
function fromFormat1({ position, ...rest }: Checkpoint): Checkpoint {
  const columns = { steps: ["t", "step", "accepted", "error_estimate"] };
  const moved = position && { ...position, solver: migrateState(position.solver), columns };
  return { ...rest, formatVersion: FORMAT_VERSION, position: moved };
}

export function writeCheckpoint(folder: string, checkpoint: Checkpoint, durable: boolean): void {
  replaceFile(join(folder, CHECKPOINT_FILE), `${JSON.stringify(checkpoint)}\n`, durable);
}
