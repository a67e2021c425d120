/** The fields at one time, as functions of space: a network's or a reference's. */
import type { Backend, Kernel } from "../backend/backend.ts";
import { coordinateColumns, type Inputs, type Points } from "../graph/interpret.ts";
import type { Node } from "../graph/node.ts";
import { mixtureValues } from "../maths/gaussian-density.ts";
import type { Mixture } from "../maths/mixture.ts";
import type { Bounds } from "../problem/problem.ts";

export interface Profile {
  /** One array per field, each value times exp(logScale), which keeps densities in range in high dimension. */
  values(points: Points, logScale?: Float64Array): Promise<Float64Array[]>;
  /** The fields themselves, where they are sums of Gaussians over all space. */
  readonly mixtures?: readonly Mixture[];
  /** On an unbounded domain: Gaussians that lie where the fields do, or a box that holds them. */
  readonly cover?: Mixture;
  readonly support?: Bounds;
}

export type Evaluate = (
  points: Points,
  t: number,
  more?: Pick<Inputs, "columns" | "vectors">,
) => Promise<Float64Array[]>;
export type Compile = (outputs: readonly Node[]) => Evaluate;

/** Compiles graphs on first use, and frees them together. */
export function createCompiler(backend: Backend): { compile: Compile; dispose(): void } {
  const kernels: Kernel<Float64Array[]>[] = [];
  return {
    compile(outputs: readonly Node[]): Evaluate {
      let kernel: Kernel<Float64Array[]> | undefined;
      return (points, t, more) => {
        if (!kernel) {
          kernel = backend.evaluator(outputs);
          kernels.push(kernel);
        }
        const columns = { ...coordinateColumns(points), ...more?.columns };
        return kernel.run({ count: points[0].length, columns, vectors: more?.vectors, scalars: { t } });
      };
    },
    dispose(): void {
      for (const kernel of kernels.splice(0)) kernel.dispose();
    },
  };
}

export function mixtureProfile(mixtures: readonly Mixture[]): Profile {
  return {
    values: async (points, logScale) => mixtures.map((mixture) => mixtureValues(mixture, points, logScale)),
    mixtures,
    cover: mixtures.flat(),
  };
}

/** `evaluate` must return fresh arrays. */
export function pointwiseProfile(evaluate: (points: Points) => Promise<Float64Array[]>): Profile {
  return {
    async values(points: Points, logScale?: Float64Array): Promise<Float64Array[]> {
      const fields = await evaluate(points);
      if (logScale) for (const values of fields) rescale(values, logScale);
      return fields;
    },
  };
}

function rescale(values: Float64Array, logScale: Float64Array): void {
  let factor = 1;
  for (let s = 0; s < values.length; s++) {
    if (s === 0 || logScale[s] !== logScale[s - 1]) factor = Math.exp(logScale[s]);
    if (values[s] !== 0) values[s] *= factor;
  }
}

/** The Euclidean norm across fields, point by point; zero where that is not finite. */
export function magnitudes(fields: readonly Float64Array[]): Float64Array {
  const sizes = fields.reduce((size, values) => size.map((known, s) => Math.hypot(known, values[s]))).slice();
  for (let s = 0; s < sizes.length; s++) sizes[s] = Number.isFinite(sizes[s]) ? Math.abs(sizes[s]) : 0;
  return sizes;
}
