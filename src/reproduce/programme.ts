/** The data in configs/paper: what to run, and which runs make each figure. */
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { packagePath } from "../run/installation.ts";

export interface Comparison {
  readonly label: string;
  /** Settings for --quick, as for --set. */
  readonly quick?: readonly string[];
}

export interface Experiment extends Comparison {
  readonly name: string;
  /** The config. */
  readonly file: string;
  /** By the variant's name. */
  readonly comparisons?: Readonly<Record<string, Comparison>>;
}

export type PanelEntry = { readonly title: string; readonly runs: readonly string[] } & (
  | {
      readonly draw: "map" | "shape" | "ends";
      /** A list gives a panel for each. */
      readonly axis?: number | readonly number[];
      readonly component?: number;
      readonly reference?: boolean;
    }
  | { readonly draw: "errors"; readonly column: string }
  | { readonly draw: "parameters"; readonly group: string }
  | { readonly draw: "paths"; readonly axes: readonly number[] }
  | { readonly draw: "basis" | "entropy" }
);

/** A number of ours, and what the paper says of it. */
export interface Finding {
  readonly quantity: string;
  readonly paper?: string;
  readonly run: string;
  /** Of errors.csv, or TABLE.COLUMN. */
  readonly column: string;
  /** Another column, to take the distance from. */
  readonly minus?: string;
  readonly take: "last" | "average" | "median";
  /** Another run, whose number to divide by. */
  readonly over?: string;
}

export interface FigureEntry {
  readonly number: number;
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  readonly columns: number;
  readonly panels: readonly PanelEntry[];
  readonly findings?: readonly Finding[];
}

const read = <Content>(name: string): Content => parse(readFileSync(packagePath(`configs/paper/${name}.yaml`), "utf8"));

export function readExperiments(): Experiment[] {
  const entries = Object.entries(read<Record<string, Omit<Experiment, "name" | "file">>>("experiments"));
  return entries.map(([name, entry]) => ({ ...entry, name, file: packagePath(`configs/${name}.yaml`) }));
}

export const readFigures = (): FigureEntry[] => read("figures");
