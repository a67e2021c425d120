/** Ends a run whose solution leaves the range of a table that it is the argument of, as in k(u). */
import type { Backend } from "../backend/backend.ts";
import { rangeOf, total } from "../maths/sample-statistics.ts";
import { withFields } from "../problem/boundary/orders.ts";
import { userTime } from "../problem/clock.ts";
import type { Bounds } from "../problem/domain/box.ts";
import type { Problem } from "../problem/problem.ts";
import type { TableUse } from "../problem/table-use.ts";
import { pointwiseProfile } from "../reference/profile.ts";
import { createNetworkGraphs, type Graphs, type Instant, type NetworkOf } from "./network-graphs.ts";
import { profileOf } from "./network-profile.ts";
import { createSpaces } from "./space.ts";

interface Subject {
  readonly problem: Problem;
  readonly tableUses: readonly TableUse[];
  readonly networkOf: NetworkOf;
  readonly tolerance?: number;
  readonly window?: Bounds;
  /** The kernels go with it. */
  readonly backend: Backend;
  readonly seed: number;
}

/** A network overshoots by its error, which at a point can be this many times its L2 error. */
const OVERSHOOT = 5;
const ERROR_WITHOUT_TOLERANCE = 1e-3;

export function createRangeCheck(subject: Subject): (instant: Instant) => Promise<void> {
  const { problem, tableUses, tolerance = ERROR_WITHOUT_TOLERANCE } = subject;
  if (tableUses.length === 0) return async () => {};
  const graphs = createNetworkGraphs(problem, subject.networkOf, subject.backend);
  const spaceAt = createSpaces(problem, problem.domain.bounds ?? subject.window, subject.seed);
  const roots = tableUses.map(({ argument }) => argument);
  const ofArguments: Graphs = ({ outputs }) => withFields(problem, outputs, roots);
  const integrals = problem.integrals.map(({ name, integrand }): [string, Graphs] => [
    name,
    ({ outputs }) => withFields(problem, outputs, [integrand]),
  ]);

  return async (instant) => {
    const rule = await spaceAt(instant.t).rule([profileOf(problem, graphs, instant)], 1);
    if (!rule) return;
    const scalars: Record<string, number> = {};
    for (const [name, integrand] of integrals) {
      const profile = pointwiseProfile((points) => graphs.evaluate(integrand, points, instant, scalars));
      scalars[name] = total((await profile.values(rule.points, rule.logWeights))[0]);
    }
    for (const [k, values] of (await graphs.evaluate(ofArguments, rule.points, instant, scalars)).entries()) {
      const { range } = tableUses[k];
      const slack = OVERSHOOT * tolerance * (range.upper - range.lower);
      const beyond = rangeOf(values).find((value) => value < range.lower - slack || value > range.upper + slack);
      if (beyond !== undefined) throw range.fault(beyond, ` at t = ${userTime(problem.time, instant.t)}`);
    }
  };
}
