/** The neighbourhood of a focus that is worth showing. */
import { field, ZERO } from "../graph/build.ts";
import { derivative } from "../graph/derivative.ts";
import { coordinateColumns, interpret, type Points } from "../graph/interpret.ts";
import type { Node } from "../graph/node.ts";
import { nodesOfKind } from "../graph/walk.ts";
import { withFields } from "../problem/boundary/orders.ts";
import type { Bounds } from "../problem/domain/box.ts";
import type { Focus } from "../problem/domain/domain.ts";
import type { Problem } from "../problem/problem.ts";

export const centreOf = ({ mean }: Focus): Points => mean.map((value) => Float64Array.of(value));

/**
 * Two standard deviations of the focus to each side, and one of diffusion over the time span: √(2 A T), for the
 * coefficient A of the second derivative at the focus. An axis that has neither gets a tenth of its mean's size, or 0.1.
 */
export function surroundingsOf(problem: Problem, focus: Focus): Bounds {
  const { fields, time } = problem;
  const [{ name, rhs }] = fields;
  const used = new Set<Node>(nodesOfKind([rhs], "field"));
  const curvatures = focus.mean.map((_, i) => field(name, [i, i]));
  const coefficients = curvatures.map((leaf) => (used.has(leaf) ? derivative(rhs, leaf) : ZERO));
  const initial = fields.map((one) => one.initial);
  const inputs = { count: 1, columns: coordinateColumns(centreOf(focus)), scalars: { t: time.start } };
  const reach = interpret(withFields(problem, initial, coefficients), inputs).map(([diffusion], i) => {
    const spread = Math.sqrt(4 * focus.variance[i] + 2 * (Math.abs(diffusion) || 0) * (time.end - time.start));
    return spread > 0 && Number.isFinite(spread) ? spread : 0.1 * Math.max(1, Math.abs(focus.mean[i]));
  });
  return { lower: focus.mean.map((x, i) => x - reach[i]), upper: focus.mean.map((x, i) => x + reach[i]) };
}
