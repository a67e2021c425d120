/** Evaluates graphs of a run's network, whose size may change from one saved time to the next. */
import type { Backend } from "../backend/backend.ts";
import { spatialDerivative } from "../graph/derivative.ts";
import type { Points } from "../graph/interpret.ts";
import type { Node } from "../graph/node.ts";
import { substitute } from "../graph/walk.ts";
import { equationTime } from "../problem/clock.ts";
import type { Problem } from "../problem/problem.ts";
import { createCompiler, type Evaluate } from "../reference/profile.ts";
import { type Network, THETA } from "../solver/network/network.ts";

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

/** Graphs with these functions of space in the place of the fields. */
export function withFields({ fields }: Problem, values: readonly Node[], roots: readonly Node[]): Node[] {
  const byName = new Map(fields.map(({ name }, k) => [name, values[k]]));
  return substitute(roots, (leaf) =>
    leaf.op === "field" ? leaf.along.reduce(spatialDerivative, byName.get(leaf.name) as Node) : undefined,
  );
}

export interface NetworkGraphs {
  readonly networkOf: NetworkOf;
  evaluate(graphs: Graphs, points: Points, instant: Instant): Promise<Float64Array[]>;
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

/** Sizes whose kernels are kept. A network tends to return to the sizes that it has just had. */
const KEPT_SIZES = 6;

export function createNetworkGraphs({ time }: Problem, networkOf: NetworkOf, backend: Backend): NetworkGraphs {
  // Equal graphs are one object, so networks that differ only in their labels share an entry.
  const sizes = new Map<Node, ReturnType<typeof createCompiler> & { kernels: Map<Graphs, Evaluate> }>();

  function kernelFor(graphs: Graphs, network: Network): Evaluate {
    const [key] = network.outputs;
    const size = sizes.get(key) ?? { ...createCompiler(backend), kernels: new Map() };
    sizes.delete(key);
    sizes.set(key, size);
    for (const [oldest, { dispose }] of [...sizes].slice(0, -KEPT_SIZES)) {
      dispose();
      sizes.delete(oldest);
    }
    if (!size.kernels.has(graphs)) size.kernels.set(graphs, size.compile(graphs(network)));
    return size.kernels.get(graphs);
  }

  return {
    networkOf,
    evaluate: (graphs, points, { t, theta, labels }) =>
      kernelFor(graphs, networkOf(labels))(points, equationTime(time, t), { vectors: { [THETA]: theta } }),
    dispose(): void {
      for (const { dispose } of sizes.values()) dispose();
      sizes.clear();
    },
  };
}
