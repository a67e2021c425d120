/**
 * Normal equations. For each row of the system, the device forms the Gram matrix of the Jacobian's blocks and the
 * target, stacked. The host undoes the scaling and adds each entry where it belongs, in float64.
 */
import { ZERO } from "../../graph/build.ts";
import { broadcastRows, type Inputs } from "../../graph/interpret.ts";
import { type Node, sizeOf } from "../../graph/node.ts";
import type { Backend, JacobianBlock, Kernel, LeastSquares, NormalEquations, Row } from "../backend.ts";
import { centreCoordinates } from "./centre.ts";
import { type Device, download, type Tensor, type Tf } from "./device.ts";
import { accumulate, GRAM_COPIES, type Gram, type Panel, panelPairs } from "./gram.ts";
import { type Block, createPipeline } from "./pipeline.ts";
import type { Program } from "./program.ts";
import { exponentValue, type Scaled } from "./scaled.ts";
import type { Value } from "./value.ts";

/** Below this, a panel's products are too small to be worth their overhead. */
const FEWEST_PANEL_ROWS = 48;

interface PanelLayout {
  readonly nodes: Node[];
  rows: number;
  /** Row `sources[k]` of the panel belongs to `unknowns[k]`. The target counts as one unknown after the last. */
  readonly sources: number[];
  readonly unknowns: number[];
}

export function createAssembler(device: Device, host: Backend, system: LeastSquares): Kernel<NormalEquations> {
  const { size } = system;
  const layouts = system.rows.map((row) => layOut(row, size, device.tuning.panels));
  const panels = layouts.flat();
  const roots = panels.flatMap(({ nodes }) => nodes);
  const tallest = Math.max(0, ...layouts.map((layout) => layout.reduce((rows, panel) => rows + panel.rows, 0)));
  const pipeline = createPipeline(device, host, roots, (p, values, padding) => ({
    outputs: panels.flatMap(({ nodes }) => stackPanel(p, values.splice(0, nodes.length), padding)),
    extraPerSample: GRAM_COPIES * tallest,
  }));
  const matrix = new Float64Array(size * size);
  const lastRow = new Float64Array(size + 1);
  return {
    async run(inputs: Inputs): Promise<NormalEquations> {
      const { blocks } = await pipeline.start(inputs);
      const split = inputs.count * size * size <= device.tuning.splitWork;
      const sums = sumBlocks(device.tf, layouts, blocks, split);
      matrix.fill(0);
      lastRow.fill(0);
      try {
        if (sums) scatter(await download(device, sums), layouts, matrix, lastRow);
      } finally {
        sums?.dispose();
      }
      return { matrix, vector: lastRow.subarray(0, size), targetSquare: lastRow[size] };
    },
    dispose: () => pipeline.dispose(),
  };
}

function layOut(row: Row, size: number, panelCount: number): PanelLayout[] {
  const target: JacobianBlock = { offset: size, axes: [], value: row.target };
  const blocks = [...row.jacobian.filter(({ value }) => value !== ZERO), target];
  const nodes = centreCoordinates(blocks.map(({ value }) => value));
  const total = nodes.reduce((rows, { axes }) => rows + sizeOf(axes), 0);
  const full = Math.max(FEWEST_PANEL_ROWS, Math.floor(total / panelCount));
  const panels: PanelLayout[] = [];
  let remaining = total;
  blocks.forEach(({ offset, axes }, i) => {
    const last = panels.at(-1);
    const panel =
      last && (last.rows < full || remaining < full / 2) ? last : { nodes: [], rows: 0, sources: [], unknowns: [] };
    if (panel !== last) panels.push(panel);
    broadcastRows(nodes[i].axes, axes).forEach((source, k) => {
      panel.sources.push(panel.rows + source);
      panel.unknowns.push(offset + k);
    });
    panel.nodes.push(nodes[i]);
    panel.rows += sizeOf(nodes[i].axes);
    remaining -= sizeOf(nodes[i].axes);
  });
  return panels;
}

/** A panel's entries and exponents. Exponents go from one per sample to one per row: the largest in the block. */
export function stackPanel(p: Program, values: readonly Scaled[], padding: Value): [Value, Value] {
  const parts = values.map(({ mantissa, exponent }) => {
    const bySample = p.add(padding, exponentValue(p, exponent));
    const largest = p.maxOverSamples(bySample);
    return {
      entries: p.mul(mantissa, p.map("exp", p.sub(bySample, largest))),
      exponents: p.broadcast(largest, { axes: mantissa.axes, perSample: false }),
    };
  });
  return [p.stack(parts.map(({ entries }) => entries)), p.stack(parts.map(({ exponents }) => exponents))];
}

/** For each row of the system its levels, then its tiles, all in one tensor; none if there are no samples. */
function sumBlocks(
  tf: Tf,
  layouts: readonly PanelLayout[][],
  blocks: Iterable<Block>,
  split: boolean,
): Tensor | undefined {
  const grams: Gram[] = [];
  try {
    for (const { outputs } of blocks) {
      let next = 0;
      layouts.forEach((layout, row) => {
        const panels = layout.map((): Panel => ({ entries: outputs[next++], exponents: outputs[next++] }));
        const old = grams[row];
        grams[row] = accumulate(tf, old, panels, split);
        tf.dispose(old);
      });
    }
    const parts = grams.flatMap(({ levels, tiles }) => [...levels, ...tiles.flatMap(({ high, low }) => [high, low])]);
    return parts.length > 0 ? tf.tidy(() => tf.concat(parts.map((part) => tf.reshape(part, [-1])))) : undefined;
  } finally {
    tf.dispose(grams);
  }
}

function scatter(
  data: Float32Array,
  layouts: readonly PanelLayout[][],
  matrix: Float64Array,
  lastRow: Float64Array,
): void {
  const size = lastRow.length - 1;
  let offset = 0;
  const take = (length: number): Float32Array => {
    offset += length;
    return data.subarray(offset - length, offset);
  };
  for (const layout of layouts) {
    const scales = layout.map(({ rows }) => new Float64Array(take(rows)).map((level) => 2 ** level));
    for (const [i, j] of panelPairs(layout.length)) {
      const [left, right] = [layout[i], layout[j]];
      const [high, low] = [take(left.rows * right.rows), take(left.rows * right.rows)];
      for (let a = 0; a < left.sources.length; a++) {
        const source = left.sources[a];
        for (let b = 0; b < (i === j ? a + 1 : right.sources.length); b++) {
          const entry = source * right.rows + right.sources[b];
          const value = (high[entry] + low[entry]) * scales[i][source] * scales[j][right.sources[b]];
          const row = Math.max(left.unknowns[a], right.unknowns[b]);
          const column = Math.min(left.unknowns[a], right.unknowns[b]);
          if (row === size) lastRow[column] += value;
          else matrix[row * size + column] += value;
        }
      }
    }
  }
}
