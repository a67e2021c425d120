import type { Profile } from "../reference/profile.ts";
import type { ReferenceState } from "../reference/reference.ts";
import type { Snapshot } from "../solver/state.ts";
import type { Space } from "./space.ts";
import type { Statistics } from "./statistics.ts";

/** Undefined is an empty cell. */
export type Row = (number | undefined)[];

/** A value for each row, or one for all. */
export type Column = Float64Array | number | undefined;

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
  /** Empty if there are no rows. */
  values(observation: Observation): Promise<Column[]>;
}

export const cell = (value: number | undefined): number | undefined => (Number.isFinite(value) ? value : undefined);

/** The first column decides the number of rows. */
export function rowsOf(t: number, columns: readonly Column[]): Row[] {
  const rows: Row[] = [];
  const count = typeof columns[0] === "object" ? columns[0].length : Math.min(1, columns.length);
  for (let s = 0; s < count; s++) {
    const row: Row = new Array(columns.length + 1);
    row[0] = t;
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k];
      row[k + 1] = cell(typeof column === "object" ? column[s] : column);
    }
    rows.push(row);
  }
  return rows;
}
