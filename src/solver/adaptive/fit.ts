/** Fits a network of whatever size it takes: by turns it solves, prunes, and tries more units where the misfit is. */
import { firstStep } from "../integrator/step-size.ts";
import type { Memo } from "../memo.ts";
import type { Sized } from "../network/network.ts";
import { enlarge } from "./candidates.ts";
import { hotspotsOf, typicalWavenumbers } from "./hotspots.ts";
import { isLatticeDue, LATTICE_GROWTH, suitsLattice } from "./lattice.ts";
import { prune } from "./prune.ts";
import type { Approximation, Controls, Fitting } from "./scheme.ts";
import type { Trajectory } from "./state.ts";
import { fitTolerance, pruningBudget } from "./tolerances.ts";

interface Round extends Sized {
  /** The units from this one on are on trial. */
  readonly firstTrial: number;
  readonly irregularAt: number;
  readonly past: readonly { readonly units: number; readonly norm: number }[];
}

export interface Fitted {
  readonly trajectory: Trajectory;
  /** Relative, at the time of the fit. */
  readonly error: number;
}

/**
 * The relative change that a first step may make (Hairer, Nørsett and Wanner 1993, II.4), down to a share of
 * the usual step. What is faster still is the misfit itself, and an L-stable step does well to leap over it.
 */
const LAYER = { change: 0.01, least: 1e-3 };
/** It gives up when this many rounds have gained less than this share. */
const STALL = { rounds: 8, share: 0.2 };

export async function fitTrajectory(controls: Controls, memo: Memo): Promise<Fitted> {
  const { scheme, tolerance } = controls;
  const start = await memo.part("start").once(() => scheme.start(tolerance, controls.random("start"), memo));
  return fitFrom(controls, start, start, memo);
}

export async function fitFrom(controls: Controls, start: Sized, fitting: Fitting, memo: Memo): Promise<Fitted> {
  const { scheme, tolerance, problem } = controls;
  const goal = fitTolerance(tolerance);
  const t = fitting.goal?.t ?? problem.time.start;
  const rounds = memo.part("round");
  let round = rounds.recall<Round>() ?? { ...start, firstTrial: start.units, irregularAt: 0, past: [] };
  for (;;) {
    const random = controls.random("fit", t, round.past.length);
    const fit = await scheme.fit(round, fitting, tolerance, random, memo);
    const past = [...round.past, { units: fit.units, norm: fit.norm }];
    const room = pruningBudget(goal, fit.norm);
    const kept = [{ vector: fit.theta, budgetAt: () => room }];
    const { staying, vectors, cost } = await prune(controls, fit, kept, round.firstTrial, random);
    const pruned = { units: staying.length, theta: vectors[0] };
    const irregularAt = round.irregularAt || (pruned.units < fit.units ? fit.units / LATTICE_GROWTH : 0);
    if (isFinished(fit, past, goal)) {
      const error = Math.hypot(fit.norm, room * cost);
      const made = (error * fit.lasting) / fit.norm || 0;
      return {
        error,
        trajectory: {
          ...startingAt(t, pruned, fit),
          stepSize: layerStep(controls, fit),
          irregularAt,
          ...errorsOf(made, tolerance),
        },
      };
    }

    const hotspots = hotspotsOf(scheme, fit, fit.norm / goal, random);
    const due = suitsLattice(hotspots, tolerance) && isLatticeDue(pruned.units, irregularAt, controls.maxUnits);
    const lattice = due && scheme.lattices?.like(fit, LATTICE_GROWTH * fit.units, typicalWavenumbers(hotspots), random);
    const even = lattice && (await scheme.fit(lattice, fitting, tolerance, random, memo));
    if (even && even.norm < Math.max(goal, fit.norm / 3)) {
      round = rounds.note({ units: even.units, theta: even.theta, firstTrial: even.units, irregularAt: 0, past });
    } else {
      const { units, theta } = enlarge(controls, pruned, hotspots, random);
      round = rounds.note({
        units,
        theta,
        firstTrial: pruned.units,
        irregularAt: even ? pruned.units : irregularAt,
        past,
      });
    }
  }
}

/**
 * A misfit that falls only like a power of the size belongs to a jump, or to a start that contradicts the boundary.
 * That cannot be fitted, and need not be if the equation forgets it by the first saved time.
 */
function isFinished({ units, norm, lasting }: Approximation, past: Round["past"], goal: number): boolean {
  const half = past.findLast((earlier) => earlier.units <= units / 2);
  const isRough = lasting <= goal && half !== undefined && norm > half.norm / 4;
  const earlier = past[past.length - 1 - STALL.rounds];
  return !(norm > goal) || isRough || (earlier !== undefined && norm > (1 - STALL.share) * earlier.norm);
}

/** A rough start changes far faster than the usual first step, which would leap over its initial layer. */
function layerStep(
  { problem: { time }, scheme, tolerance }: Controls,
  { rate = 0, units }: Approximation,
): number | null {
  const usual = firstStep(scheme.integratorOf(units, tolerance), time.end - time.start);
  return rate * usual > LAYER.change ? Math.max(LAYER.change / rate, LAYER.least * usual) : null;
}

const errorsOf = (made: number, tolerance: number): Pick<Trajectory, "localErrors" | "excess"> => ({
  localErrors: made,
  excess: Math.max(0, made - 4 * tolerance),
});

function startingAt(t: number, { units, theta }: Sized, { scales }: Approximation): Trajectory {
  return {
    t,
    theta: [...theta],
    labels: Array.from({ length: units }, (_, k) => k + 1),
    steps: 0,
    shortSteps: 0,
    stepSize: null,
    history: null,
    peak: 0,
    walkers: null,
    contraction: 1,
    scales,
    surge: null,
    ratio: 0,
    residual: 0,
    hotspots: null,
    refinements: 0,
    reviewed: { t, steps: 0 },
    irregularAt: 0,
    localErrors: 0,
    jumps: 0,
    excess: 0,
  };
}
