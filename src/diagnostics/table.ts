import type { Profile } from "../reference/profile.ts";
import type { ReferenceState } from "../reference/reference.ts";
import type { Snapshot } from "../solver/state.ts";
import type { Space } from "./space.ts";
import type { Statistics } from "./statistics.ts";

/** Undefined is an empty cell. */
export type Row = (number | undefined)[];

/** The network and the reference at one saved time. */
export interface Observation {
  readonly snapshot: Snapshot;
  readonly space: Space;
  readonly network: Profile;
  readonly networkStatistics: Statistics;
  readonly reference: ReferenceState;
  readonly referenceStatistics: Statistics;
}

/** One CSV file. Its first column, the time, is not its concern. */
export interface Table {
  readonly columns: readonly string[];
  rows(observation: Observation): Promise<Row[]>;
}

export const cell = (value: number | undefined): number | undefined => (Number.isFinite(value) ? value : undefined);
