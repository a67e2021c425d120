/** solution.csv, marginals.csv and components.csv: the fields on a grid. */
import { coordinateName } from "../graph/build.ts";
import type { Points } from "../graph/interpret.ts";
import { splitEvenly } from "../maths/sample-statistics.ts";
import type { Problem } from "../problem/problem.ts";
import { productGrid } from "../reference/integrals/grid-rule.ts";
import type { Snapshot } from "../solver/state.ts";
import type { Canvas } from "./canvas.ts";
import type { Observation, Row, Table } from "./table.ts";

export interface FieldLayout {
  readonly problem: Problem;
  readonly canvas: Canvas;
  /** Per axis, where the config sets it. */
  readonly points?: number;
}

const SOLUTION_POINTS = [512, 64];

/** Fewer in high dimension, to keep the file's size in bounds. */
const marginalPoints = (d: number): number => Math.min(256, Math.max(32, Math.floor(2048 / d)));

function namesFor({ fields }: Problem, stem: string): string[] {
  return fields.length === 1 ? [stem] : fields.map(({ name }) => `${stem}_${name}`);
}

/** A column that is left out gives empty cells. */
function transpose(columns: readonly (Float64Array | undefined)[], count: number): Row[] {
  const rows: Row[] = [];
  for (let s = 0; s < count; s++) rows.push(columns.map((values) => values?.[s]));
  return rows;
}

export function solutionTable({ problem, canvas, points }: FieldLayout, hasReference: boolean): Table {
  const { dimension, fields } = problem;
  const references = hasReference ? namesFor(problem, "reference") : [];
  const coordinates = Array.from({ length: dimension }, (_, i) => coordinateName(i));
  return {
    columns: [...coordinates, ...fields.map(({ name }) => name), ...references],
    async rows({ network, reference, referenceStatistics }: Observation): Promise<Row[]> {
      const axes = canvas(network, points ?? SOLUTION_POINTS[dimension - 1]);
      if (!axes) return [];
      const grid = productGrid(axes);
      const values = await network.values(grid);
      // In one dimension, a reference that knows only its marginal knows the solution.
      const truth = await (reference.profile?.values(grid) ?? referenceStatistics.marginals(0, axes[0]));
      return transpose([...grid, ...values, ...references.map((_, k) => truth?.[k])], grid[0].length);
    },
  };
}

export function marginalsTable({ problem, canvas, points }: FieldLayout, hasReference: boolean): Table {
  const names = namesFor(problem, "value");
  const references = hasReference ? namesFor(problem, "reference") : [];
  return {
    columns: ["axis", "x", ...names, ...references],
    async rows({ network, networkStatistics, referenceStatistics }: Observation): Promise<Row[]> {
      const byAxis: Row[][] = [];
      for (const [axis, x] of (canvas(network, points ?? marginalPoints(problem.dimension)) ?? []).entries()) {
        const values = await networkStatistics.marginals(axis, x);
        const truth = await referenceStatistics.marginals(axis, x);
        const columns = [...names.map((_, k) => values?.[k]), ...references.map((_, k) => truth?.[k])];
        byAxis.push(transpose([x.map(() => axis + 1), x, ...columns], x.length));
      }
      return byAxis.flat();
    },
  };
}

export function componentsTable(
  { canvas, points }: FieldLayout,
  count: number,
  evaluate: (points: Points, snapshot: Snapshot) => Promise<Float64Array[]>,
): Table {
  return {
    columns: [coordinateName(0), ...Array.from({ length: count }, (_, k) => `component_${k + 1}`)],
    async rows({ network, snapshot }: Observation): Promise<Row[]> {
      const axes = canvas(network, points ?? SOLUTION_POINTS[0]);
      if (!axes) return [];
      const [components] = await evaluate(axes, snapshot);
      return transpose([axes[0], ...splitEvenly(components, count)], axes[0].length);
    },
  };
}
