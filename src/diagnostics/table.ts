import type { ReferenceState } from "../reference/reference.ts";
import type { Snapshot } from "../solver/state.ts";
import type { NetworkGraphs } from "./network-graphs.ts";
import type { NetworkProfile } from "./network-profile.ts";
import type { Space } from "./space.ts";
import type { Statistics } from "./statistics.ts";

/** Undefined is an empty cell. Text is a plain word of ngal's own. */
type Cell = number | string | undefined;

/** A cell for each row, or one for all. */
export type Column = ArrayLike<Cell> | Cell;

/** Rows for one table. */
export interface Block {
  readonly values: readonly Column[];
  /** With these, the values are matched to the table's columns by name. */
  readonly columns?: readonly string[];
  /** The table gains those of them that it lacks. */
  readonly widens?: boolean;
}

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

/** Without a list among the columns, there is one row. */
export const countRows = (columns: readonly Column[]): number =>
  columns.find((column) => typeof column === "object")?.length ?? Math.min(1, columns.length);
