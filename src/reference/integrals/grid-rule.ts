import { combine } from "../../maths/vector.ts";
import type { Bounds } from "../../problem/problem.ts";
import type { GridAxis, Rule } from "./rule.ts";

/** The midpoint rule on a grid that has about `count` cells across each box, however these differ in place and size. */
export function gridRule(boxes: readonly Bounds[], count: number): Rule {
  const axes = boxes[0].lower.map((_, i) => gridAxis(boxes, i, count));
  const [first, ...others] = productGrid(axes.map(({ widths }) => widths.map(Math.log)));
  const logWeights = combine(
    first,
    others.map(() => 1),
    others,
  );
  return { points: productGrid(axes.map(({ nodes }) => nodes)), logWeights, axes };
}

/** All combinations of one value per axis, the first varying slowest. */
export function productGrid(axes: readonly Float64Array[]): Float64Array[] {
  if (axes.length === 1) return [axes[0]];
  const count = axes.reduce((size, values) => size * values.length, 1);
  let run = count;
  return axes.map((values) => {
    run /= values.length;
    const coordinates = new Float64Array(count);
    for (let s = 0, k = 0; s < count; k = (k + 1) % values.length) {
      for (const end = s + run; s < end; s++) coordinates[s] = values[k];
    }
    return coordinates;
  });
}

function gridAxis(boxes: readonly Bounds[], axis: number, count: number): GridAxis {
  const spans = boxes.map(({ lower, upper }) => [lower[axis], upper[axis]]);
  const edges = [...new Set(spans.flat())].sort((a, b) => a - b);
  const nodes: number[] = [];
  const widths: number[] = [];
  for (let k = 1; k < edges.length; k++) {
    const [from, to] = [edges[k - 1], edges[k]];
    const shares = spans.map(([lower, upper]) => (lower <= from && to <= upper ? (to - from) / (upper - lower) : 0));
    const cells = Math.ceil(count * Math.max(...shares));
    for (let cell = 0; cell < cells; cell++) {
      nodes.push(from + ((cell + 0.5) * (to - from)) / cells);
      widths.push((to - from) / cells);
    }
  }
  return { nodes: new Float64Array(nodes), widths: new Float64Array(widths) };
}
