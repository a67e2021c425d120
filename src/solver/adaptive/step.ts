/** One attempted step of a trajectory. Like a step that is too long, one with too large a residual is taken again. */
import type { Random } from "../../maths/random.ts";
import { blowUp, collapse } from "../advice.ts";
import { KEPT_ERROR, type PlannedStep } from "../integrator/controller.ts";
import type { IntegratorSettings } from "../method.ts";
import type { StepRecord } from "../state.ts";
import { isLinear } from "../structure.ts";
import { blowsUp, growthRate, nextSurge } from "./blow-up.ts";
import { type Changed, review } from "./changes.ts";
import { hotspotsOf } from "./hotspots.ts";
import { isFull, isOnGrid } from "./lattice.ts";
import { afterSwitch } from "./refit.ts";
import type { Controls, Step } from "./scheme.ts";
import { isOnTrial, type Trajectory } from "./state.ts";
import { horizonOf, residualTolerance } from "./tolerances.ts";

export interface Attempt extends Changed {
  readonly step: StepRecord;
  /** The trajectory that it started from. */
  readonly origin: Trajectory;
}

/** A step that step size control has accepted. */
interface Taken {
  readonly step: Step;
  readonly plan: PlannedStep;
  readonly integrator: IntegratorSettings;
  /** The residual's tolerance, and the residual over it. */
  readonly allowed: number;
  readonly ratio: number;
  readonly random: Random;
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

/** With `formerly`, the number of units before a lattice was tried, the units are pruned even if none is on trial. */
export async function takeStep(
  controls: Controls,
  given: Trajectory,
  target: number,
  formerly?: number,
): Promise<Attempt> {
  const { problem, scheme, stepControl, tolerance } = controls;
  const random = controls.random("step", given.steps);
  const planFor = (of: Trajectory): PlannedStep =>
    stepControl.plan(scheme.integratorOf(of.labels.length, tolerance), of, target);
  const { trajectory: before, changes } = await afterSwitch(controls, given, planFor(given));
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
    return { trajectory: { ...from, ...controlled, contraction: 1 }, step: record, origin: before, changes };

  const taken = { step, plan, integrator, allowed, ratio, random };
  if (ratio > REJECTED_RATIO && from.refinements < MOST_REFINEMENTS && canGrow(controls, step)) {
    return { trajectory: { ...from, ...remedyFor(controls, before, taken) }, step: record, origin: before, changes };
  }
  const next = await reviewed(controls, advanced(controls, { ...from, ...controlled }, taken), taken, formerly);
  return {
    trajectory: next.trajectory,
    step: { ...record, accepted: true, units: next.trajectory.labels.length },
    origin: before,
    changes: [...changes, ...next.changes],
  };
}

const canGrow = (controls: Controls, step: Step): boolean =>
  isOnGrid(controls, step) ? !isFull(controls, step) : step.units < controls.maxUnits;

/** For a step whose residual is too large: more units, or a shorter step if the last ones did not help. */
function remedyFor(
  { problem, scheme, maxUnits }: Controls,
  from: Trajectory,
  { step, plan, integrator, ratio, random }: Taken,
): Partial<Trajectory> {
  const refinements = from.refinements + 1;
  const isFutile = from.refinements > 0 && ratio > GAIN * from.ratio;
  if (!isFutile) return { refinements, hotspots: hotspotsOf(scheme, step, ratio, random) };
  if (step.units > maxUnits / 2 && plan.size < STALLED * (from.t - from.scales.since)) {
    throw collapse(integrator, problem.time, from.t, plan.size, placeOf(step)());
  }
  return { refinements, stepSize: plan.size / 4 };
}

/** The trajectory at the step's end, with the step's errors added to its own. */
function advanced({ problem }: Controls, from: Trajectory, { step, plan, integrator, ratio }: Taken): Trajectory {
  const { time } = problem;
  const surge = nextSurge(from.surge, growthRate(from.scales, step.scales, plan.size), plan.size);
  if (blowsUp(surge, time.end - time.start) && !isLinear(problem))
    throw blowUp(time, plan.end, placeOf(step, step.heights?.())());
  const made = plan.size * step.lasting;
  return {
    ...from,
    ...step.carried,
    t: plan.end,
    theta: [...step.theta],
    scales: step.scales,
    surge,
    residual: step.relative,
    refinements: 0,
    localErrors: from.localErrors + made + KEPT_ERROR * (step.error ?? 0) * (integrator.rtol ?? 0),
    excess: from.excess + made * Math.max(0, 1 - REJECTED_RATIO / ratio),
  };
}

/** Prunes after a step with new units, and notes whether the next step is to try others. */
async function reviewed(controls: Controls, moved: Trajectory, taken: Taken, formerly?: number): Promise<Changed> {
  const { scheme, problem } = controls;
  const { step, allowed, ratio, random } = taken;
  const reviews = formerly !== undefined || moved.labels.some(isOnTrial);
  const { trajectory, changes } = reviews
    ? await review(controls, moved, step, allowed, random)
    : { trajectory: moved, changes: [] };
  const { t, steps, reviewed: last, labels } = trajectory;
  const former = formerly ?? moved.labels.filter((label) => !isOnTrial(label)).length;
  const overdue =
    (reviews && labels.length < REVIEW.shrunk * former) ||
    t - last.t > REVIEW.time * (problem.time.end - problem.time.start) ||
    steps - last.steps > REVIEW.steps;
  const canChange = step.gram || isOnGrid(controls, step);
  // Without pruning, units that are tried stay; and a handful of units leaves nothing to gain.
  const tries = ratio > 1 ? canChange || canGrow(controls, step) : overdue && canChange && labels.length > 4;
  return { trajectory: { ...trajectory, hotspots: tries ? hotspotsOf(scheme, step, ratio, random) : null }, changes };
}

/** Where the residual is largest, or something else that is given at each sample. For a message. */
function placeOf({ points, parts }: Step, sizes = parts): () => number[] {
  return () => {
    const worst = sizes.reduce((best, size, s) => (size > sizes[best] ? s : best), 0);
    return points.map((x) => x[worst]);
  };
}
