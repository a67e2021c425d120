import { spatialDerivative } from "../../../src/graph/derivative.ts";
import { randomStream } from "../../../src/maths/random.ts";
import { createNetwork } from "../../../src/solver/network/create.ts";
import { startAt } from "../../../src/solver/value/paths.ts";
import { eventsFrom, fit, relativeGap, valuesAt } from "../harness.ts";

export const focus = (mean, variance = 0) => ({ type: "unbounded", focus: { mean, variance } });

/** A run, with U and ∂U/∂x1 at the focus's mean, and the relative error over the focus if `pde.exact` is given. */
export async function solveAtFocus(config) {
  const fitted = await fit({ output: { every: 0.5 }, ...config });
  const { problem, method, exact, state } = fitted;
  const events = await eventsFrom(fitted, state);
  const last = events.at(-1).snapshot;
  const [output] = createNetwork(problem, method.network, last.labels).outputs;
  const centre = problem.domain.focus.mean.map((x) => Float64Array.of(x));
  const [[value], [slope]] = valuesAt([output, spatialDerivative(output, 0)], centre, last.theta, last.t);
  const { points } = startAt(last.t, problem.domain.focus, 500, randomStream(0, "errors"));
  const at = (roots) => valuesAt(roots, points, last.theta, last.t);
  return { ...fitted, events, last, value, slope, error: exact && relativeGap(at([output]), at(exact)) };
}
