/** Solutions that are wanted at a focus: a pilot, one pass on samples that follow the focus, and an error estimate by paths. */
import type { Problem } from "../../problem/problem.ts";
import { unknownsOf, workloadOf } from "../defaults/workload.ts";
import type { Resolved } from "../method.ts";
import { interchangeable } from "../network/derived/symmetry.ts";
import type { Snapshot } from "../state.ts";
import type { Strategy, Task } from "../strategy.ts";
import { type DualEstimate, dualEstimate, mostPaths } from "./dual-estimate.ts";
import { warnOfKinks } from "./formula.ts";
import { mostUnits } from "./growth.ts";
import { onHost } from "./host.ts";
import { methodAt, resolveFocus } from "./method.ts";
import { type FocusEvent, pass } from "./pass.ts";
import { cloudAlong, firstState, flyPilot } from "./pilot.ts";
import type { FocusState } from "./state.ts";

/** A network with more parameters than this would have few left for the ridge units. */
const LARGEST_WITH_FULL_QUADRATIC = 480;
/** More groups of coordinates pass that with the quadratic alone. */
const MOST_GROUPS = 30;

const short = (value: number): string => value.toExponential(1);

function withQuadratic(problem: Problem, resolved: Resolved, isNeeded: boolean): Resolved {
  const { network } = resolved;
  if (network.type !== "derived" || network.quadratic) return resolved;
  const fits = (): boolean =>
    interchangeable(problem).length <= MOST_GROUPS &&
    unknownsOf(problem, { ...network, units: 0, quadratic: "full" }) <= LARGEST_WITH_FULL_QUADRATIC;
  return { ...resolved, network: { ...network, quadratic: !isNeeded ? "none" : fits() ? "full" : "diagonal" } };
}

function missed({ network, tolerance }: Resolved, { networkError, samplingError, size, paths }: DualEstimate): string {
  const error = networkError + samplingError;
  const found = `The estimated error at the focus is ${short(error)} of a solution of size ${short(size)}, above the tolerance of ${tolerance}.`;
  if (error > 1)
    return `${found} The value cannot be told from zero: it is zero, or comes from an event too rare for ${paths} paths.`;
  const remedy =
    network.type === "formula"
      ? "Give network.formula more parameters, among them one that is simply added"
      : `Raise ${network.units ? "network.units" : "network.maxUnits"}, write your own network.formula`;
  const cause =
    samplingError > networkError
      ? `The error varies too much to average out over ${paths} paths`
      : "The network cannot follow the solution closely enough";
  return `${found} ${cause}. ${remedy}, or ask for a larger tolerance.`;
}

async function withEstimate(task: Task, resolved: Resolved, event: FocusEvent): Promise<FocusEvent> {
  const { state } = event;
  const found = await onHost(task, resolved, state.units, (model) =>
    dualEstimate(model, state.trajectory, mostPaths(task.problem)),
  );
  const error = Math.min(found.networkError + found.samplingError, Number.MAX_VALUE);
  const warned = error > (resolved.tolerance as number);
  if (warned) task.monitor.warn(missed(resolved, found));
  return {
    ...event,
    snapshot: { ...(event.snapshot as Snapshot), theta: Float64Array.from(found.theta), errorEstimate: error },
    state: { ...state, theta: found.theta, estimate: { ...state.estimate, error, warned } },
  };
}

export const FOCUS: Strategy = {
  accepts: ({ domain }) => domain.focus !== undefined,
  resolve: resolveFocus,
  workload: (problem, resolved) => workloadOf(problem, methodAt(problem, resolved, resolved.network.units ?? 0)),

  async prepare(task, request, memo) {
    const { problem } = task;
    const asked = resolveFocus(problem, request);
    warnOfKinks(task);
    const { method, state } = await memo.once(async () => {
      const { guide, arrivals, excess, residual } = await flyPilot(task, asked);
      const chosen = withQuadratic(problem, asked, excess > 1);
      const grows = excess > 1 && chosen.network.type === "derived" && chosen.network.units === undefined;
      const growth = grows ? { allowed: residual / excess, before: null, step: 0, t: problem.time.start } : null;
      return { method: chosen, state: { ...(await firstState(task, chosen, guide, arrivals)), growth } };
    });
    return { method, state, fitError: state.estimate.fit };
  },

  async *evolve(task, resolved, given) {
    const { problem } = task;
    const start = given as FocusState;
    if (start.saved === problem.time.end) return;
    const units = start.growth ? mostUnits(problem, resolved.network) : start.units;
    const cloud = await cloudAlong(task, resolved, start.guide, methodAt(problem, resolved, units).sampler.samples);
    for await (const event of pass(task, resolved, cloud, start)) {
      yield event.snapshot?.t === problem.time.end ? await withEstimate(task, resolved, event) : event;
    }
  },
};
