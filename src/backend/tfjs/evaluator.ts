/** Values of graphs. Mantissas and exponents come down together, once per block, and are joined in float64. */
import { broadcastRows, type Inputs } from "../../graph/interpret.ts";
import { type Node, sizeOf } from "../../graph/node.ts";
import type { Backend, Kernel } from "../backend.ts";
import { centreCoordinates } from "./centre.ts";
import { type Device, download } from "./device.ts";
import { createPipeline, type Plan } from "./pipeline.ts";
import type { Program } from "./program.ts";
import { exponentValue, type Scaled } from "./scaled.ts";
import type { Value } from "./value.ts";

/** Where a root's mantissa begins among the downloaded rows, and the row of its exponent if it has one. */
interface Place {
  readonly mantissa: number;
  readonly exponent?: number;
}

interface ValuesPlan extends Plan {
  /** None for a root that the host computes. */
  readonly places: readonly (Place | undefined)[];
}

export function createEvaluator(device: Device, host: Backend, outputs: readonly Node[]): Kernel<Float64Array[]> {
  const roots = centreCoordinates(outputs);
  const sourceRows = roots.map((root, i) => broadcastRows(root.axes, outputs[i].axes));
  const pipeline = createPipeline(device, host, roots, planValues);
  return {
    async run(inputs: Inputs): Promise<Float64Array[]> {
      const { count } = inputs;
      const { plan, hostValues, blocks } = await pipeline.start(inputs);
      const results = sourceRows.map((rows, i) => repeatForSamples(hostValues.get(roots[i]), rows, count));
      for (const { start, width, outputs } of blocks) {
        const data = await download(device, outputs[0]);
        const rowOf = (row: number): Float32Array =>
          data.subarray(row * width, row * width + Math.min(width, count - start));
        plan.places.forEach((place, i) => {
          if (place) join(place, sourceRows[i], rowOf, results[i].subarray(start), count);
        });
      }
      return results;
    },
    dispose: () => pipeline.dispose(),
  };
}

function planValues(p: Program, roots: readonly Scaled[]): ValuesPlan {
  const firstRows = new Map<Value, number>();
  let rows = 0;
  const place = (value: Value): number => {
    if (!firstRows.has(value)) {
      firstRows.set(value, rows);
      rows += sizeOf(value.axes);
    }
    return firstRows.get(value) as number;
  };
  const places = roots.map(({ mantissa, exponent }) => {
    if (!mantissa.perSample) return undefined;
    if (exponent.size === 0) return { mantissa: place(mantissa) };
    const perSample = p.broadcast(exponentValue(p, exponent), { axes: [], perSample: true });
    return { mantissa: place(mantissa), exponent: place(perSample) };
  });
  return { places, outputs: rows > 0 ? [p.stack([...firstRows.keys()])] : [], extraPerSample: rows };
}

function repeatForSamples(values: Float64Array | undefined, rows: readonly number[], count: number): Float64Array {
  const result = new Float64Array(rows.length * count);
  if (values) for (const [k, row] of rows.entries()) result.fill(values[row], k * count, (k + 1) * count);
  return result;
}

function join(
  place: Place,
  rows: readonly number[],
  rowOf: (row: number) => Float32Array,
  result: Float64Array,
  stride: number,
): void {
  const factors = place.exponent === undefined ? undefined : new Float64Array(rowOf(place.exponent)).map(Math.exp);
  rows.forEach((row, k) => {
    result.set(rowOf(place.mantissa + row), k * stride);
    if (factors) for (let s = 0; s < factors.length; s++) result[k * stride + s] *= factors[s];
  });
}
