/** The host's share of an evaluation: all that does not vary by sample, in float64, and the packing for upload. */
import { type Inputs, requireInput } from "../../graph/interpret.ts";
import { type Node, type NodeOf, sizeOf } from "../../graph/node.ts";
import { nodesOfKind, topologicalOrder } from "../../graph/walk.ts";
import type { Backend, Kernel } from "../backend.ts";
import { centredCoordinate, centreOf, isCoordinate } from "./centre.ts";
import type { Program } from "./program.ts";
import { EXPONENT_STEP, LARGEST_EXPONENT, type Scaled, scaled } from "./scaled.ts";
import type { Value } from "./value.ts";

/** Inputs of magnitudes from 1/ORDINARY to ORDINARY go up as they are, others as mantissa and exponent. */
const ORDINARY = 1e9;
/** Low enough to silence a sample whatever other exponents are added to it. */
const PADDING_EXPONENT = -1e6;

/** The leaves of a tensor program. */
export interface ProgramInputs {
  readonly nodes: ReadonlyMap<Node, Scaled>;
  /** An exponent: 0 for real samples, and one that silences the copies that pad a block. */
  readonly padding: Value;
}

/** The inputs of one evaluation, ready to go to the device. */
export interface Staged {
  /** Equal for evaluations in which the same inputs need exponents: one program serves them all. */
  readonly signature: string;
  readonly hostValues: ReadonlyMap<Node, Float64Array>;
  readonly shared: Float32Array;
  readonly blockRows: number;
  block(start: number, width: number): Float32Array;
  declare(p: Program): ProgramInputs;
}

interface SharedInput {
  readonly node: Node;
  readonly values: Float64Array;
  readonly exponent: number;
}

interface ColumnInput {
  readonly node: NodeOf<"column">;
  readonly values: Float64Array;
  readonly centre: number;
  readonly needsExponents: boolean;
}

export function createStaging(roots: readonly Node[], host: Backend): Kernel<Staged> {
  const operands = topologicalOrder(roots).flatMap((node) => (node.perSample ? node.args : []));
  const hostNodes = [...new Set([...roots, ...operands])].filter((node) => !node.perSample);
  const hostKernel = hostNodes.length > 0 ? host.evaluator(hostNodes) : undefined;
  const columnNodes = nodesOfKind(roots, "column");
  const centreNames = nodesOfKind(roots, "scalar").flatMap(({ name }) => (centredCoordinate(name) ? [name] : []));
  return {
    async run(inputs: Inputs): Promise<Staged> {
      const centres = Object.fromEntries(
        centreNames.map((name) => [name, centreOf(source(inputs, name), inputs.count)]),
      );
      const results = await hostKernel?.run({ ...inputs, count: 1, scalars: { ...inputs.scalars, ...centres } });
      const shared = (results ?? []).map((values, i) => sharedInput(hostNodes[i], values));
      const columns = columnNodes.map((node) => columnInput(node, inputs, centres[node.name] ?? 0));
      return stage(shared, columns, inputs.count);
    },
    dispose: () => hostKernel?.dispose(),
  };
}

const source = (inputs: Inputs, name: string): Float64Array =>
  requireInput(inputs.columns, centredCoordinate(name) ?? name);

function isExtreme(value: number): boolean {
  const size = Math.abs(value);
  return size > ORDINARY || (size < 1 / ORDINARY && size > 0);
}

function exponentOf(value: number): number {
  if (value === 0) return -LARGEST_EXPONENT;
  return Number.isFinite(value) ? EXPONENT_STEP * Math.round(Math.log(Math.abs(value)) / EXPONENT_STEP) : 0;
}

function mantissaOf(value: number, exponent: number): number {
  // In two halves, because the whole factor may itself overflow.
  const half = Math.exp(-exponent / 2);
  return value === 0 ? 0 : value * half * half;
}

function sharedInput(node: Node, values: Float64Array): SharedInput {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return { node, values, exponent: isExtreme(largest) ? exponentOf(largest) : 0 };
}

function columnInput(node: NodeOf<"column">, inputs: Inputs, centre: number): ColumnInput {
  const values = source(inputs, node.name).subarray(0, inputs.count);
  return { node, values, centre, needsExponents: !isCoordinate(node.name) && values.some(isExtreme) };
}

/** Shared inputs are packed as values, then exponent. A block's rows are the padding, then each column likewise. */
function stage(shared: readonly SharedInput[], columns: readonly ColumnInput[], count: number): Staged {
  const blockRows = columns.reduce((rows, column) => rows + (column.needsExponents ? 2 : 1), 1);
  const withExponent = [...shared.map((input) => input.exponent !== 0), ...columns.map((c) => c.needsExponents)];
  return {
    signature: withExponent.map(Number).join(""),
    hostValues: new Map(shared.map(({ node, values }) => [node, values])),
    shared: packShared(shared),
    blockRows,
    block: (start, width) => packBlock(columns, blockRows, start, Math.min(width, count - start), width),
    declare: (p) => declare(p, shared, columns),
  };
}

function packShared(shared: readonly SharedInput[]): Float32Array {
  const packed = new Float32Array(shared.reduce((size, { values }) => size + values.length + 1, 0));
  let offset = 0;
  for (const { values, exponent } of shared) {
    packed.set(exponent === 0 ? values : values.map((value) => mantissaOf(value, exponent)), offset);
    packed[offset + values.length] = exponent;
    offset += values.length + 1;
  }
  return packed;
}

function packBlock(
  columns: readonly ColumnInput[],
  rows: number,
  start: number,
  count: number,
  width: number,
): Float32Array {
  const packed = new Float32Array(rows * width).fill(PADDING_EXPONENT, count, width);
  let offset = width;
  for (const { values, centre, needsExponents } of columns) {
    for (let s = 0; s < width; s++) {
      const value = values[start + Math.min(s, count - 1)] - centre;
      if (needsExponents) packed[offset + width + s] = exponentOf(value);
      packed[offset + s] = needsExponents ? mantissaOf(value, packed[offset + width + s]) : value;
    }
    offset += needsExponents ? 2 * width : width;
  }
  return packed;
}

function declare(p: Program, shared: readonly SharedInput[], columns: readonly ColumnInput[]): ProgramInputs {
  const nodes = new Map<Node, Scaled>();
  let offset = 0;
  for (const { node, exponent } of shared) {
    const end = offset + sizeOf(node.axes);
    nodes.set(node, scaled(p.shared(offset, node.axes), exponent === 0 ? undefined : p.shared(end, [])));
    offset = end + 1;
  }
  let row = 1;
  for (const { node, needsExponents } of columns) {
    nodes.set(node, scaled(p.blockRow(row++), needsExponents ? p.blockRow(row++) : undefined));
  }
  return { nodes, padding: p.blockRow(0) };
}
