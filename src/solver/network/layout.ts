import { slice } from "../../graph/build.ts";
import { type Axis, type Node, sizeOf } from "../../graph/node.ts";
import type { Problem } from "../../problem/problem.ts";
import { InputError } from "../../support/errors.ts";
import { LIMITS } from "../../support/limits.ts";
import { type Network, type ParameterBlock, THETA } from "./network.ts";

export const COEFFICIENT = "coefficient";

/** Hands out the entries of θ, block by block, and names them. */
export class Layout {
  readonly blocks: ParameterBlock[] = [];
  private readonly stems: string[] = [];
  private size = 0;

  /** Made anew each time: those of a large network take more room than all else of it. */
  get names(): string[] {
    const names: string[] = [];
    for (const [b, { axes }] of this.blocks.entries()) addNames(names, this.stems[b], axes, (place) => place + 1);
    return names;
  }

  /** Entries are named `name_1_1`, `name_1_2`, ... over the axes, which must be sorted by name. */
  declare(name: string, kind: string, axes: readonly Axis[]): ParameterBlock {
    const offset = this.size;
    if (offset + sizeOf(axes) > LIMITS.parameters) {
      throw new InputError(`the network has more than the limit of ${LIMITS.parameters} parameters`, {
        path: ["network", "units"],
        hint: "use fewer units or layers, or a simpler covariance",
      });
    }
    const block = { kind, offset, axes, leaf: slice(THETA, offset, axes) };
    this.size += sizeOf(axes);
    this.stems.push(name);
    this.blocks.push(block);
    return block;
  }

  /** One block for each coordinate: `name1_k`, `name2_k`, ... */
  declareVector(name: string, kind: string, length: number, axis: Axis): ParameterBlock[] {
    return Array.from({ length }, (_, i) => this.declare(`${name}${i + 1}`, kind, [axis]));
  }

  /** The fields of a system share the features and differ in these. */
  declareCoefficients({ fields }: Problem, axis: Axis): ParameterBlock[] {
    return fields.map(({ name }) => this.declare(fields.length > 1 ? `c_${name}` : "c", COEFFICIENT, [axis]));
  }

  zeros(): Float64Array {
    return new Float64Array(this.size);
  }
}

function addNames(
  names: string[],
  stem: string,
  [axis, ...inner]: readonly Axis[],
  label: (k: number) => number,
): void {
  if (!axis) names.push(stem);
  else if (inner.length > 0) for (let k = 0; k < axis.size; k++) addNames(names, `${stem}_${label(k)}`, inner, label);
  else for (let k = 0, prefix = `${stem}_`; k < axis.size; k++) names.push(prefix + label(k));
}

/** The parameters' names, with each unit's place in the network replaced by its label. */
export function relabelled({ parameterNames, blocks }: Network, labels: readonly number[]): string[] {
  const names: string[] = [];
  for (const { offset, axes } of blocks) {
    const [first, places] = [parameterNames[offset], "_1".repeat(axes.length)];
    if (first?.endsWith(places)) addNames(names, first.slice(0, first.length - places.length), axes, (k) => labels[k]);
    else for (let k = 0; k < sizeOf(axes); k++) names.push(parameterNames[offset + k]);
  }
  return names;
}

export function fillBlock(theta: Float64Array, block: ParameterBlock, value: (entry: number) => number): void {
  for (let k = 0; k < sizeOf(block.axes); k++) theta[block.offset + k] = value(k);
}

/** The same entry of each block. */
export function entriesOf(blocks: readonly ParameterBlock[], theta: Float64Array, entry: number): Float64Array {
  const values = new Float64Array(blocks.length);
  for (let i = 0; i < blocks.length; i++) values[i] = theta[blocks[i].offset + entry];
  return values;
}

export const leavesOf = (blocks: readonly ParameterBlock[]): Node[] => blocks.map((block) => block.leaf);

export const countEntries = (blocks: readonly ParameterBlock[]): number =>
  blocks.reduce((count, block) => count + sizeOf(block.axes), 0);

export const coefficientBlocks = (blocks: readonly ParameterBlock[]): ParameterBlock[] =>
  blocks.filter((block) => block.kind === COEFFICIENT);
