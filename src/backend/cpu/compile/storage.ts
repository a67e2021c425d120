/** Where the values that outlive a stage are kept. */
import { type Node, type NodeOf, sizeOf, type Table } from "../../../graph/node.ts";
import type { Stage } from "./schedule.ts";

/**
 * Memory comes in regions of equal rows, and a tensor takes one row per entry. A row of `uniforms` holds one number
 * twice, as a vector; a row of any other region holds a number for each sample.
 */
export const REGIONS = ["uniforms", "scratch", "inputs", "outputs"] as const;
export type Region = (typeof REGIONS)[number];

export function regionOf(node: Node): Region {
  if (!node.perSample) return "uniforms";
  return node.op === "column" ? "inputs" : "scratch";
}

export type Leaf = NodeOf<"scalar" | "slice" | "column">;

export class Storage {
  /** The first row of each stored node within its region. */
  readonly rows = new Map<Node, number>();
  readonly heights: Record<Region, number> = { uniforms: 0, scratch: 0, inputs: 0, outputs: 0 };
  readonly constants = new Map<number, number>();
  /** By key. A table fills rows of the uniforms with two of its values each. */
  readonly tables = new Map<string, { readonly row: number; readonly values: Float64Array }>();
  readonly leaves: Leaf[] = [];
  readonly #vacant = new Map<string, number[]>();

  /** Rows are reused once their last reader has run, except those of `kept`. */
  constructor(stages: readonly Stage[], kept: readonly Node[]) {
    const lastReader = new Map<Node, Stage | undefined>();
    for (const stage of stages) for (const node of stage.reads) lastReader.set(node, stage);
    for (const node of kept) lastReader.set(node, undefined);
    for (const node of lastReader.keys()) if (node.args.length === 0) this.#placeLeaf(node);
    for (const stage of stages) {
      for (const step of stage.steps) if (step.op !== "write" && lastReader.has(step)) this.#place(step);
      for (const node of stage.reads) {
        if (node.args.length > 0 && lastReader.get(node) === stage) this.#vacancies(node).push(this.rowOf(node));
      }
    }
  }

  rowOf(node: Node): number {
    return this.rows.get(node) as number;
  }

  /** A row of the uniforms, added on first use. */
  rowOfConstant(value: number): number {
    const row = this.constants.get(value) ?? this.heights.uniforms++;
    this.constants.set(value, row);
    return row;
  }

  rowOfTable({ key, values }: Table): number {
    const known = this.tables.get(key);
    if (known) return known.row;
    const row = this.heights.uniforms;
    this.tables.set(key, { row, values });
    this.heights.uniforms += Math.ceil(values.length / 2);
    return row;
  }

  #placeLeaf(node: Node): void {
    if (node.op === "constant") {
      this.rows.set(node, this.rowOfConstant(node.value));
    } else {
      this.#place(node);
      this.leaves.push(node as Leaf);
    }
  }

  #place(node: Node): void {
    const region = regionOf(node);
    const vacant = this.#vacancies(node).pop();
    this.rows.set(node, vacant ?? this.heights[region]);
    if (vacant === undefined) this.heights[region] += sizeOf(node.axes);
  }

  #vacancies(node: Node): number[] {
    const key = `${regionOf(node)} ${sizeOf(node.axes)}`;
    if (!this.#vacant.has(key)) this.#vacant.set(key, []);
    return this.#vacant.get(key) as number[];
  }
}
