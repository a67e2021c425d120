/** Evaluates graphs of a run's network, whose size may change from one saved time to the next. */
import type { Backend, Kernel } from "../backend/backend.ts";
import { spatialDerivative } from "../graph/derivative.ts";
import { coordinateColumns, type Inputs, type Points } from "../graph/interpret.ts";
import type { Node } from "../graph/node.ts";
import { substitute } from "../graph/walk.ts";
import { equationTime } from "../problem/clock.ts";
import type { Problem, TimeSpan } from "../problem/problem.ts";
import { capacityFor } from "../solver/linear/tiles.ts";
import { type Network, THETA } from "../solver/network/network.ts";
import { rearranged } from "../solver/network/resize.ts";
import { createNeighbourhoods } from "./neighbourhoods.ts";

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

/** Graphs with these functions of space in the place of the fields. */
export function withFields({ fields }: Problem, values: readonly Node[], roots: readonly Node[]): Node[] {
  const byName = new Map(fields.map(({ name }, k) => [name, values[k]]));
  return substitute(roots, (leaf) =>
    leaf.op === "field" ? leaf.along.reduce(spatialDerivative, byName.get(leaf.name) as Node) : undefined,
  );
}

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
/** In one or two dimensions, a larger network of local units is evaluated piece by piece. */
const MANY_UNITS = 256;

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

  const neighbourhoodsOf = createNeighbourhoods(domain);
  const standIns = new Map<number, Network>();

  /** Some units as a network of a round size, whose further units have coefficients of zero. That spares kernels. */
  function padded(network: Network, theta: Float64Array, units: readonly number[]): [Network, Float64Array] {
    const origins = new Array<number>(capacityFor(units.length)).fill(-1);
    for (let k = 0; k < units.length; k++) origins[k] = units[k];
    const standIn = standIns.get(origins.length) ?? networkOf(origins.map((_, k) => k + 1));
    standIns.set(origins.length, standIn);
    return [standIn, rearranged({ network, vector: theta }, standIn, origins)];
  }

  return {
    networkOf,
    async evaluate(graphs, points, instant, scalars): Promise<Float64Array[]> {
      const run = ([network, theta]: [Network, Float64Array], at: Points): Promise<Float64Array[]> =>
        kernelFor(graphs, network).run(inputsOf(time, at, { ...instant, theta }, scalars));
      const { theta, labels } = instant;
      const own = networkOf(labels);
      if (!labels || !own.bumps || graphs === COMPONENTS) return run([own, theta], points);
      if (!own.local || points.length > 2 || labels.length <= MANY_UNITS)
        return run(padded(own, theta, [...labels.keys()]), points);
      const results: Float64Array[] = [];
      for (const { rows, points: near, units } of neighbourhoodsOf(points, own, theta)) {
        for (const [k, values] of (await run(padded(own, theta, units), near)).entries()) {
          results[k] ??= new Float64Array(points[0].length);
          for (let s = 0; s < rows.length; s++) results[k][rows[s]] = values[s];
        }
      }
      return results;
    },
    dispose: () => keepLast(0),
  };
}
