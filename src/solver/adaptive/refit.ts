/** Fits of new units to a trajectory's own solution, in the course of a run. */
import type { PlannedStep } from "../integrator/controller.ts";
import { Memo } from "../memo.ts";
import type { Sized } from "../network/network.ts";
import { type Changed, exchanged } from "./changes.ts";
import { fitFrom } from "./fit.ts";
import { isTooLargeToBreak } from "./lattice.ts";
import { type Controls, type Fitting, sizedOf } from "./scheme.ts";
import type { Trajectory } from "./state.ts";

async function refitted(controls: Controls, from: Trajectory, start: Sized, fitting: Fitting): Promise<Trajectory> {
  const { trajectory: fitted } = await fitFrom(controls, start, fitting, new Memo());
  return {
    ...fitted,
    steps: from.steps,
    localErrors: from.localErrors + fitted.localErrors,
    jumps: from.jumps,
    excess: from.excess + fitted.excess,
  };
}

/** Boundary data that are built into U take all of it along when they jump, so it is fitted back to what it was. */
export async function afterSwitch(
  controls: Controls,
  from: Trajectory,
  { start, switched }: PlannedStep,
): Promise<Changed> {
  const { problem, scheme, tolerance } = controls;
  if (!switched) return { trajectory: from, changes: [] };
  const after = { ...from, t: start, scales: { ...from.scales, since: start } };
  const { bounds } = problem.domain;
  if (!bounds) return { trajectory: after, changes: [] };
  const jump = await scheme.distance(from, after, tolerance, controls.random("switch", from.steps));
  if (jump <= tolerance) return { trajectory: after, changes: [] };
  const trajectory = await refitted(controls, from, sizedOf(from), {
    region: bounds,
    goal: { of: { ...from, scales: after.scales }, t: start },
    driven: from.scales.current.map((scale) => scale * jump),
  });
  return { trajectory, changes: exchanged(controls, from, trajectory) };
}

/** The trajectory on scattered units that are grown afresh, if few enough of those can hold it. */
export async function scatteredAnew(controls: Controls, from: Trajectory): Promise<Trajectory | undefined> {
  const { scheme, tolerance } = controls;
  const random = controls.random("start", from.steps);
  const first = await scheme.start(tolerance, random, new Memo());
  const fitting = { region: first.region, goal: { of: from, t: from.t } };
  const found = await refitted({ ...controls, maxGridUnits: 0 }, from, first, fitting);
  if (isTooLargeToBreak(controls, sizedOf(found))) return undefined;
  const isClose = (await scheme.distance(from, found, tolerance, random)) < tolerance;
  return isClose
    ? { ...found, stepSize: from.stepSize, surge: from.surge, irregularAt: found.labels.length }
    : undefined;
}
