/** A density's marginals along one axis and along two, at the last time. */
import { blank, type Chart, type Marks, type Strip } from "../chart.ts";
import { pairsOf, planeOf } from "../data/frames.ts";
import { furthest, type Run } from "../data/run.ts";
import { column } from "../data/table.ts";
import { coordinate } from "../notation.ts";
import { snapshot } from "../panels/fields.ts";
import { dimensionOf, type Topic } from "./plate.ts";
import { titled } from "./sources.ts";

function samplesOf(run: Run, t: number, axes: readonly number[]): Marks[] {
  const table = run.table("reference_samples");
  const [x, y] = axes.map((axis) => column(table, `x${axis}`).filter((_, row) => column(table, "t")[row] === t));
  // Smaller panels get fewer, which would otherwise hide the density.
  const shown = (2 * x.length) / (table.size - 1);
  const samples = { x: x.subarray(0, shown), y: y.subarray(0, shown) };
  return x.length > 0 ? [{ kind: "dot", label: "Samples of the reference", ...samples }] : [];
}

export const corner: Topic = (all) => {
  const runs = all.filter((run) => dimensionOf(run) > 1 && run.table("moments").size > 0);
  if (runs.length === 0) return [];
  const run = furthest(runs);
  const isPlane = dimensionOf(run) === 2;
  const t = column(run.table(isPlane ? "moments" : "pair_marginals"), "t").at(-1) ?? Number.NaN;
  const pairs = isPlane ? [{ axes: [1, 2], strips: planeOf(run, {}, t) }] : pairsOf(run, t);
  if (!pairs.some(({ strips }) => strips.length > 0)) return [];
  const axes = [...new Set(pairs.flatMap((pair) => pair.axes))];
  const stripsOf = (x: number, y: number): Strip[] =>
    pairs.find(({ axes: [i, j] }) => i === x && j === y)?.strips ?? [];
  const positions = (axis: number): number[] =>
    axis === axes[0] ? pairs[0].strips.map(({ at }) => at) : Array.from(stripsOf(axes[0], axis)[0]?.grid ?? []);

  function panel(x: number, y: number): Chart {
    if (x > y) return blank();
    if (x === y) {
      const within = [Math.min(...positions(x)), Math.max(...positions(x))] as const;
      return { ...snapshot("", [run], { axis: x }, t, within), yLabel: "marginal" };
    }
    const labels = { xLabel: coordinate(x), yLabel: coordinate(y), quantity: `${x} and ${y}` };
    return {
      kind: "map",
      title: "",
      ...labels,
      isPlane: true,
      isBare: true,
      strips: stripsOf(x, y),
      overlay: samplesOf(run, t, [x, y]),
    };
  }

  const notes = [
    ...(axes.length < dimensionOf(run) ? [`${axes.length} of the ${dimensionOf(run)} axes are shown.`] : []),
    ...(all.length > 1 ? [`Of ${run.label}.`] : []),
  ];
  const caption =
    "The density integrated over all axes but one, and all but two. Each map has a colour scale of its own.";
  const panels = axes.flatMap((y) => axes.map((x) => panel(x, y)));
  return [{ name: "corner", title: titled("Marginals", t), notes, caption, columns: axes.length, panels }];
};
