/** One attempted step of a trajectory. Like a step that is too long, one with too large a residual is taken again. */

import { blowUp, collapse } from "../advice.ts";
import { KEPT_ERROR, type PlannedStep } from "../integrator/controller.ts";
import { Memo } from "../memo.ts";
import type { StepRecord } from "../state.ts";
import { isLinear } from "../structure.ts";
import { blowsUp, growthRate, nextSurge } from "./blow-up.ts";
import { allUnits, type Changed, review, withTrials } from "./changes.ts";
import { fitFrom } from "./fit.ts";
import { hotspotsOf } from "./hotspots.ts";
import { isLatticeDue, onLattice } from "./lattice.ts";
import { type Controls, type Step, sizedOf } from "./scheme.ts";
import type { Trajectory } from "./state.ts";
import { horizonOf, residualTolerance } from "./tolerances.ts";

export interface Attempt extends Changed {
  readonly step: StepRecord;
}

/** Over its tolerance, a residual brings more units to the next step. This far over, it brings them to the same one. */
const REJECTED_RATIO = 4;
/** Each try may add half of the network, so these let it grow tenfold within one step. */
const MOST_REFINEMENTS = 6;
/** If more units leave this share of the residual, they are not what it lacks, and the step is shortened instead. */
const GAIN = 0.7;
/** A large network whose steps are this short, against the time that it has run, faces a jump that it cannot hold. */
const STALLED = 1e-4;
/** Units that have become needless are looked for after this share of the run, this many steps, or at once if it shrank so. */
const REVIEW = { time: 1 / 8, steps: 50, shrunk: 0.9 };

export async function attemptStep(controls: Controls, from: Trajectory, target: number): Promise<Attempt> {
  const { scheme, maxUnits } = controls;
  const { hotspots, labels, irregularAt, ratio } = from;
  if (!hotspots) return takeStep(controls, from, target);
  const random = controls.random("units", from.steps);
  if (!scheme.lattices || labels.some((label) => label < 0) || !isLatticeDue(labels.length, irregularAt, maxUnits)) {
    return takeStep(controls, withTrials(controls, from, hotspots, random), target);
  }
  const even = await onLattice(controls, from, random);
  const tried = even && (await takeStep(controls, even, target, labels.length));
  if (even && tried && tried.trajectory.ratio < Math.max(0.7, ratio / 2)) {
    const changes = [...allUnits(controls, from, "merge"), ...allUnits(controls, even, "birth"), ...tried.changes];
    return { ...tried, changes };
  }
  // A lattice that suffices, and cannot be coarser, is only pruned.
  if (ratio <= 1 && irregularAt === 0) return takeStep(controls, { ...from, hotspots: null }, target, labels.length);
  return takeStep(controls, withTrials(controls, { ...from, irregularAt: labels.length }, hotspots, random), target);
}

/** With `formerly`, the number of units before a lattice was tried, the units are pruned even if none is on trial. */
async function takeStep(controls: Controls, given: Trajectory, target: number, formerly?: number): Promise<Attempt> {
  const { problem, scheme, stepControl, tolerance, maxUnits } = controls;
  const random = controls.random("step", given.steps);
  const planFor = (of: Trajectory): PlannedStep =>
    stepControl.plan(scheme.integratorOf(of.labels.length, tolerance), of, target);
  const { trajectory: before, changes: earlier } = await afterSwitch(controls, given, planFor(given));
  const plan = planFor(before);
  const units = before.labels.length;
  const integrator = scheme.integratorOf(units, tolerance);
  const step = await scheme.step(before, plan.size, tolerance, random);
  const error = step ? (step.error ?? 0) : Number.POSITIVE_INFINITY;
  const { accepted, ...controlled } = stepControl.judge(integrator, before, plan, error, step && placeOf(step));
  const allowed = residualTolerance(horizonOf(problem.time, before, plan.end), tolerance);
  const ratio = step ? step.lasting / allowed : Number.MAX_VALUE;
  const from = { ...before, steps: before.steps + 1, ratio };
  const record = { t: given.t, step: plan.size, accepted: false, errorEstimate: step?.error, units };
  if (!step || !accepted)
    return { trajectory: { ...from, ...controlled, contraction: 1 }, step: record, changes: earlier };
  if (ratio > REJECTED_RATIO && from.refinements < MOST_REFINEMENTS && units < maxUnits) {
    const isFutile = from.refinements > 0 && ratio > GAIN * before.ratio;
    if (isFutile && units > maxUnits / 2 && plan.size < STALLED * (from.t - from.scales.since)) {
      throw collapse(integrator, problem.time, from.t, plan.size, placeOf(step)());
    }
    const remedy = isFutile ? { stepSize: plan.size / 4 } : { hotspots: hotspotsOf(scheme, step, ratio, random) };
    return { trajectory: { ...from, ...remedy, refinements: from.refinements + 1 }, step: record, changes: earlier };
  }

  const span = problem.time.end - problem.time.start;
  const surge = nextSurge(from.surge, growthRate(from.scales, step.scales, plan.size), plan.size);
  if (blowsUp(surge, span) && !isLinear(problem)) throw blowUp(problem.time, plan.end, placeOf(step)());
  const made = plan.size * step.lasting;
  const moved: Trajectory = {
    ...from,
    ...controlled,
    ...step.carried,
    t: plan.end,
    theta: [...step.theta],
    scales: step.scales,
    surge,
    residual: step.relative,
    refinements: 0,
    localErrors: from.localErrors + made + KEPT_ERROR * error * (integrator.rtol ?? 0),
    excess: from.excess + made * Math.max(0, 1 - REJECTED_RATIO / ratio),
  };
  const reviews = formerly !== undefined || from.labels.some((label) => label < 0);
  const { trajectory, changes } = reviews
    ? await review(controls, moved, step, allowed, random)
    : { trajectory: moved, changes: [] };
  const { t, steps, reviewed, labels } = trajectory;
  const hasShrunk =
    reviews && labels.length < REVIEW.shrunk * (formerly ?? given.labels.filter((label) => label > 0).length);
  const overdue = hasShrunk || t - reviewed.t > REVIEW.time * span || steps - reviewed.steps > REVIEW.steps;
  // Without pruning, units that are tried stay; and a handful of units leaves nothing to gain.
  const tries = ratio > 1 ? step.gram || labels.length < maxUnits : overdue && step.gram && labels.length > 4;
  return {
    trajectory: { ...trajectory, hotspots: tries ? hotspotsOf(scheme, step, ratio, random) : null },
    step: { ...record, accepted: true, units: labels.length },
    changes: [...earlier, ...changes],
  };
}

/** Boundary data that are built into U take all of it along when they jump, so it is fitted back to what it was. */
async function afterSwitch(controls: Controls, from: Trajectory, { start, switched }: PlannedStep): Promise<Changed> {
  const { problem, scheme, tolerance } = controls;
  if (!switched) return { trajectory: from, changes: [] };
  const after = { ...from, t: start, scales: { ...from.scales, since: start } };
  const { bounds } = problem.domain;
  if (!bounds) return { trajectory: after, changes: [] };
  const jump = await scheme.distance(from, after, tolerance, controls.random("switch", from.steps));
  if (jump <= tolerance) return { trajectory: after, changes: [] };
  const fitting = {
    region: bounds,
    goal: { of: { ...from, scales: after.scales }, t: start },
    driven: from.scales.current.map((scale) => scale * jump),
  };
  const { trajectory: fitted } = await fitFrom(controls, sizedOf(from), fitting, new Memo());
  const trajectory = {
    ...fitted,
    steps: from.steps,
    localErrors: from.localErrors + fitted.localErrors,
    jumps: from.jumps,
    excess: from.excess + fitted.excess,
  };
  return { trajectory, changes: [...allUnits(controls, from, "merge"), ...allUnits(controls, trajectory, "birth")] };
}

/** Where the residual is largest, for a message. */
function placeOf({ points, parts }: Step): () => number[] {
  return () => {
    const worst = parts.reduce((best, part, s) => (part > parts[best] ? s : best), 0);
    return points.map((x) => x[worst]);
  };
}
