/**
 * A quick pass with the plainest network, ahead of the run. Where samples belong depends on the solution still to
 * come, and which residual is harmless depends on how it adds up by the end.
 */
import type { Points } from "../../graph/interpret.ts";
import type { Resolved } from "../method.ts";
import { createNetwork } from "../network/create.ts";
import { initialState } from "../state.ts";
import type { Task } from "../strategy.ts";
import { Cloud } from "./cloud.ts";
import { dualEstimate, mostPaths, SHARES } from "./dual-estimate.ts";
import { onHost } from "./host.ts";
import { dependsOnSolution, linearise } from "./linearised.ts";
import { methodAt } from "./method.ts";
import { pass } from "./pass.ts";
import { firstTheta } from "./start.ts";
import type { FocusState, Guide } from "./state.ts";
import { CONFIDENCE } from "./verdict.ts";

export interface Pilot {
  readonly guide: Guide;
  /** Where its paths arrived at the start. */
  readonly arrivals: Points;
  /** By this factor its residual was too large for the tolerance. */
  readonly excess: number;
  /** That residual's root mean square. */
  readonly residual: number;
}

/** A network is good enough if its error estimate needs no more than this share of the most paths. */
const COMFORTABLE = 0.1;
/** A pilot is repeated along its own paths while that lessens its error by this factor. */
const GAIN = 4;
const MOST_REPEATS = 3;

export function cloudAlong(
  task: Task,
  resolved: Resolved,
  { network, trajectory }: Guide,
  samples: number,
): Promise<Cloud> {
  return onHost(task, { ...resolved, network }, network.units, (model) => Cloud.along(model, trajectory, samples));
}

export async function firstState(task: Task, resolved: Resolved, guide: Guide, arrivals: Points): Promise<FocusState> {
  const { start } = task.problem.time;
  const units = resolved.network.units ?? 0;
  const { theta, error } = await onHost(task, resolved, units, (model) => firstTheta(model, arrivals));
  const state = initialState(start, theta, error);
  return {
    ...state,
    units,
    guide,
    trajectory: [{ t: start, theta: state.theta }],
    relativeResidual: 0,
    residualIntegral: 0,
    growth: null,
  };
}

async function fly(task: Task, resolved: Resolved, guide: Guide): Promise<Pilot> {
  const { problem, monitor } = task;
  const { start, end } = problem.time;
  const { tolerance, sampler } = methodAt(problem, resolved, 0);
  const cloud = await cloudAlong(task, resolved, guide, sampler.samples);
  const arrivals = cloud.allPoints(start);
  let state = await firstState(task, resolved, guide, arrivals);
  for await (const event of pass({ ...task, times: [end] }, resolved, cloud, state)) {
    state = event.state;
    monitor.progress("trial", (state.t - start) / (end - start), "finding where the focus goes");
  }
  const { trajectory, residualIntegral } = state;
  const found = await onHost(task, resolved, 0, (model) => dualEstimate(model, trajectory, 0));
  const noise = (CONFIDENCE * found.deviation) / Math.sqrt(COMFORTABLE * mostPaths(problem));
  const excess = Math.max(found.networkBound / SHARES.network, noise / SHARES.sampling) / tolerance;
  return { guide: { ...guide, trajectory }, arrivals, excess, residual: residualIntegral / (end - start) };
}

export async function flyPilot(task: Task, resolved: Resolved): Promise<Pilot> {
  const { problem } = task;
  const network = { ...resolved.network, units: 0 };
  const plain = { ...resolved, network };
  const theta = [...(createNetwork(problem, network).start as Float64Array)];
  let pilot = await fly(task, plain, { network, trajectory: [{ t: problem.time.start, theta }] });
  // Its own paths were steered by the initial condition alone, which may be all that was wrong with it.
  const { drift, diffusion } = linearise(problem.fields[0], problem.dimension);
  const again = dependsOnSolution([...drift, ...diffusion.flat()]) ? MOST_REPEATS : 0;
  for (
    let k = 0, before = Number.POSITIVE_INFINITY;
    k < again && pilot.excess > 1 && pilot.excess < before / GAIN;
    k++
  ) {
    before = pilot.excess;
    pilot = await fly(task, plain, pilot.guide);
  }
  return pilot;
}
