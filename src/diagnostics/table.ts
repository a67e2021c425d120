import type { ReferenceState } from "../reference/reference.ts";
import type { Snapshot } from "../solver/state.ts";
import type { NetworkGraphs } from "./network-graphs.ts";
import type { NetworkProfile } from "./network-profile.ts";
import type { Space } from "./space.ts";
import type { Statistics } from "./statistics.ts";

/** Undefined is an empty cell. Text is a plain word of ngal's own. */
export type Row = (number | string | undefined)[];

/** Rows for one table. */
export interface Block {
  readonly rows: readonly Row[];
  /** With these, cells are matched to the table's columns by name. */
  readonly columns?: readonly string[];
  /** The table gains those of them that it lacks. */
  readonly widens?: boolean;
}

/** A value for each row, or one for all. */
export type Column = Float64Array | number | undefined;

/** The network and the reference at one saved time. */
export interface Observation {
  readonly snapshot: Snapshot;
  /** The run ends here, unless it is extended. */
  readonly isLast: boolean;
  readonly space: Space;
  readonly graphs: NetworkGraphs;
  readonly network: NetworkProfile;
  readonly networkStatistics: Statistics;
  readonly reference: ReferenceState;
  readonly referenceStatistics: Statistics;
}

/** One CSV file. Its first column, the time, is not its concern. */
export interface Table {
  readonly columns: readonly string[];
  /** Of a table whose columns change with the network. */
  columnsAt?(observation: Observation): string[];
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
