/** Evaluates graphs of a run's network, whose size may change from one saved time to the next. */
import type { Backend, Kernel } from "../backend/backend.ts";
import { coordinateColumns, type Inputs, type Points } from "../graph/interpret.ts";
import type { Node } from "../graph/node.ts";
import { equationTime } from "../problem/clock.ts";
import type { Problem, TimeSpan } from "../problem/problem.ts";
import { type Network, THETA } from "../solver/network/network.ts";
import { axesOf, suitsGrids, valuesOnGrid } from "./grid-values.ts";
import { createPieces, type Piece, place } from "./pieces.ts";

/** The solution at one reading of the clock. */
export interface Instant {
  readonly t: number;
  readonly theta: Float64Array;
  /** Of the units, in a run where they come and go. */
  readonly labels?: readonly number[];
}

export type NetworkOf = (labels?: readonly number[]) => Network;

/** Picks or builds graphs. Kernels are kept by the identity of this function. */
export type Graphs = (network: Network) => readonly Node[];

export const FIELDS: Graphs = ({ outputs }) => outputs;
export const COMPONENTS: Graphs = ({ components }) => [components];

export interface NetworkGraphs {
  readonly networkOf: NetworkOf;
  evaluate(graphs: Graphs, points: Points, instant: Instant, scalars?: Inputs["scalars"]): Promise<Float64Array[]>;
  dispose(): void;
}

/** Outside a shape, values become NaN, which tables leave empty. */
export function emptyOutside<Values extends Float64Array | undefined>(
  { domain }: Problem,
  points: Points,
  columns: readonly Values[],
): readonly Values[] {
  if (!domain.inside) return columns;
  const isInside = domain.contains(points);
  return columns.map((values) => values?.map((value, s) => (isInside[s] ? value : Number.NaN)) as Values);
}

export function inputsOf(time: TimeSpan, points: Points, { t, theta }: Instant, scalars?: Inputs["scalars"]): Inputs {
  return {
    count: points[0].length,
    columns: coordinateColumns(points),
    vectors: { [THETA]: theta },
    scalars: { ...scalars, t: equationTime(time, t) },
  };
}

/** Sizes whose kernels are kept. A network tends to return to the sizes that it has just had. */
const KEPT_SIZES = 24;

export function createNetworkGraphs({ time, domain }: Problem, networkOf: NetworkOf, backend: Backend): NetworkGraphs {
  // Equal graphs are one object, so networks that differ only in their labels share an entry.
  const sizes = new Map<Node, Map<Graphs, Kernel<Float64Array[]>>>();

  function keepLast(count: number): void {
    for (const [key, kernels] of sizes) {
      if (sizes.size <= count) return;
      for (const kernel of kernels.values()) kernel.dispose();
      sizes.delete(key);
    }
  }

  function kernelFor(graphs: Graphs, network: Network): Kernel<Float64Array[]> {
    const [key] = network.outputs;
    const kernels = sizes.get(key) ?? new Map<Graphs, Kernel<Float64Array[]>>();
    sizes.delete(key);
    sizes.set(key, kernels);
    keepLast(KEPT_SIZES);
    const kernel = kernels.get(graphs) ?? backend.evaluator(graphs(network));
    kernels.set(graphs, kernel);
    return kernel;
  }

  const pieces = createPieces(domain, networkOf);
  return {
    networkOf,
    async evaluate(graphs, points, instant, scalars): Promise<Float64Array[]> {
      function run(own: Graphs, piece: Piece, columns?: Inputs["columns"]): Promise<Float64Array[]> {
        const inputs = inputsOf(time, piece.points, { ...instant, theta: piece.theta }, scalars);
        return kernelFor(own, piece.network).run({ ...inputs, columns: { ...inputs.columns, ...columns } });
      }
      const network = networkOf(instant.labels);
      if (graphs === COMPONENTS) return run(graphs, { network, theta: instant.theta, points });
      const axes = graphs === FIELDS && suitsGrids(network) && axesOf(points);
      if (axes) return valuesOnGrid(backend, run, points, pieces.byUnits(axes, instant));
      const results: Float64Array[] = [];
      for (const piece of pieces.byPoints(points, instant)) {
        place(results, points[0].length, piece, await run(graphs, piece));
      }
      return results;
    },
    dispose: () => keepLast(0),
  };
}
