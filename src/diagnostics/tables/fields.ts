/** solution.csv, marginals.csv and components.csv: the fields on a grid. */
import { coordinateName } from "../../graph/build.ts";
import { sizeOf } from "../../graph/node.ts";
import { concatenate, splitEvenly } from "../../maths/sample-statistics.ts";
import type { Problem } from "../../problem/problem.ts";
import { productGrid } from "../../reference/integrals/grid-rule.ts";
import type { Canvas } from "../canvas.ts";
import { COMPONENTS, emptyOutside } from "../network-graphs.ts";
import type { Column, Observation, Table } from "../table.ts";

export interface FieldLayout {
  readonly problem: Problem;
  readonly canvas: Canvas;
  /** Per axis, where the config sets it. */
  readonly points?: number;
}

const SOLUTION_POINTS = [512, 64];

/** Fewer in high dimension, to keep the file's size in bounds. */
const marginalPoints = (d: number): number => Math.min(256, Math.max(32, Math.floor(2048 / d)));

export function namesFor({ fields }: Problem, stem: string): string[] {
  return fields.length === 1 ? [stem] : fields.map(({ name }) => `${stem}_${name}`);
}

export function solutionTable({ problem, canvas, points }: FieldLayout, hasReference: boolean): Table {
  const { dimension, fields } = problem;
  const references = hasReference ? namesFor(problem, "reference") : [];
  const coordinates = Array.from({ length: dimension }, (_, i) => coordinateName(i));
  // What is known of a grid is kept by its identity.
  const grids = new WeakMap<Float64Array[], Float64Array[]>();
  return {
    columns: [...coordinates, ...fields.map(({ name }) => name), ...references],
    async values({ network, reference, referenceStatistics }: Observation): Promise<Column[]> {
      const axes = canvas(network, points ?? SOLUTION_POINTS[dimension - 1]);
      if (!axes) return [];
      const grid = grids.get(axes) ?? productGrid(axes);
      grids.set(axes, grid);
      const values = await network.values(grid);
      // In one dimension, a reference that knows only its marginal knows the solution.
      const truth = await (reference.profile?.values(grid) ?? referenceStatistics.marginals(0, axes[0]));
      return [...grid, ...emptyOutside(problem, grid, [...values, ...references.map((_, k) => truth?.[k])])];
    },
  };
}

export function marginalsTable({ problem, canvas, points }: FieldLayout, hasReference: boolean): Table {
  const names = namesFor(problem, "value");
  const references = hasReference ? namesFor(problem, "reference") : [];
  return {
    columns: ["axis", "x", ...names, ...references],
    async values({ network, networkStatistics, referenceStatistics }: Observation): Promise<Column[]> {
      const byAxis: Float64Array[][] = [];
      for (const [axis, x] of (canvas(network, points ?? marginalPoints(problem.dimension)) ?? []).entries()) {
        const values = await networkStatistics.marginals(axis, x);
        const truth = await referenceStatistics.marginals(axis, x);
        const unknown = x.map(() => Number.NaN);
        const columns = [...names.map((_, k) => values?.[k]), ...references.map((_, k) => truth?.[k])];
        byAxis.push([x.map(() => axis + 1), x, ...columns.map((column) => column ?? unknown)]);
      }
      return (byAxis[0] ?? []).map((_, k) => concatenate(byAxis.map((columns) => columns[k])));
    },
  };
}

export function componentsTable({ problem, canvas, points }: FieldLayout): Table {
  const countOf = ({ graphs, snapshot }: Observation): number =>
    sizeOf(graphs.networkOf(snapshot.labels).components.axes);
  return {
    columns: [coordinateName(0)],
    columnsAt(observation: Observation): string[] {
      const nameOf = (k: number): string => `component_${observation.snapshot.labels?.[k] ?? k + 1}`;
      return [coordinateName(0), ...Array.from({ length: countOf(observation) }, (_, k) => nameOf(k))];
    },
    async values(observation: Observation): Promise<Column[]> {
      const axes = canvas(observation.network, points ?? SOLUTION_POINTS[0]);
      if (!axes) return [];
      const [components] = await observation.graphs.evaluate(COMPONENTS, axes, observation.snapshot);
      return [axes[0], ...emptyOutside(problem, axes, splitEvenly(components, countOf(observation)))];
    },
  };
}
