/** Fits a network of whatever size it takes: by turns it solves, prunes, and tries more units where the misfit is. */
import type { Random } from "../../maths/random.ts";
import { firstStep } from "../integrator/step-size.ts";
import { Memo } from "../memo.ts";
import type { Sized } from "../network/network.ts";
import { enlarge } from "./candidates.ts";
import { hotspotsOf } from "./hotspots.ts";
import { finerLattice, isLatticeDue, isTooLargeToBreak, isWidespread, LATTICE_GROWTH } from "./lattice.ts";
import { prune } from "./prune.ts";
import type { Approximation, Controls, Fitting } from "./scheme.ts";
import type { Hotspots, Trajectory } from "./state.ts";
import { fitTolerance, pruningBudget } from "./tolerances.ts";

interface Round extends Sized {
  /** The units from this one on are on trial. */
  readonly firstTrial: number;
  readonly irregularAt: number;
  readonly past: readonly { readonly units: number; readonly norm: number; readonly spread?: number }[];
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
/** With fewer units, a smooth start that is not yet resolved converges as slowly as a rough one. */
const ASYMPTOTIC = 100;
/** Up to 0.3% of what pruning changes was measured to be mass, which lasts. No later round mends that of the last. */
const LAST_DISCOUNT = 300;
/** A misfit whose logarithm changes by less than this is the same misfit. */
const PLATEAU = 0.3;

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
    const past = [...round.past, { units: fit.units, norm: fit.norm, spread: fit.spread }];
    const room = pruningBudget(goal, fit.norm);
    // A large misfit that is soon forgotten is no licence for one that is not.
    const lastingRoom = pruningBudget(goal, fit.lasting);
    const isLast = isFinished(fit, past, goal);
    const discountAt = (i: number): number =>
      Math.min(fit.discounts?.[i] ?? 1, isLast ? LAST_DISCOUNT : Number.POSITIVE_INFINITY);
    const kept = [{ vector: fit.theta, budgetAt: (i: number) => Math.min(room, lastingRoom * discountAt(i)) }];
    const { staying, vectors, cost, jump } = await prune(controls, fit, kept, round.firstTrial, random);
    const pruned = { units: staying.length, theta: vectors[0] };
    const irregularAt = round.irregularAt || (pruned.units < fit.units ? fit.units / LATTICE_GROWTH : 0);
    if (isLast) {
      const made = Math.hypot(fit.lasting, Math.min(jump, lastingRoom * cost));
      return {
        error: Math.hypot(fit.norm, jump),
        trajectory: {
          ...startingAt(t, pruned, fit),
          stepSize: layerStep(controls, fit),
          irregularAt,
          isRough: fit.norm > goal,
          ...errorsOf(made, tolerance),
        },
      };
    }

    const hotspots = hotspotsOf(scheme, fit, fit.norm / goal, random);
    const even =
      isLatticeDue(pruned.units, irregularAt) && (await fitLattice(controls, fit, hotspots, fitting, random));
    if (isTooLargeToBreak(controls, fit) || (even && even.norm < Math.max(goal, fit.norm / 3))) {
      const { units, theta } = even || pruned;
      round = rounds.note({ units, theta, firstTrial: units, irregularAt: 0, past });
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

/** On the next finer lattice, or on ever finer ones while the misfit is a wave that they do not yet resolve. */
async function fitLattice(
  controls: Controls,
  from: Approximation,
  hotspots: Hotspots,
  fitting: Fitting,
  random: Random,
): Promise<Approximation | undefined> {
  const { scheme, tolerance } = controls;
  const lattice = finerLattice(controls, from, hotspots, random);
  if (!lattice) return undefined;
  const even = await scheme.fit(lattice, fitting, tolerance, random, new Memo());
  const left = hotspotsOf(scheme, even, 1, random);
  // A small lattice in three dimensions can round to the size that it had.
  const isUnresolved =
    even.units > from.units && isWidespread(left) && Math.abs(Math.log(even.norm / from.norm)) < PLATEAU;
  return (isUnresolved && (await fitLattice(controls, even, left, fitting, random))) || even;
}

/**
 * A misfit that falls only like a power of the size, or only by getting narrower, belongs to a jump or to a start that
 * contradicts the boundary. That cannot be fitted, and need not be if the equation forgets it by the first saved time.
 */
function isFinished({ units, norm, lasting, spread = 1 }: Approximation, past: Round["past"], goal: number): boolean {
  const half = past.findLast((earlier) => earlier.units <= units / 2);
  const wider = past.findLast((earlier) => (earlier.spread ?? 0) > 16 * spread);
  const isSlow = units >= ASYMPTOTIC && half !== undefined && norm > half.norm / 4;
  const keepsHeight = wider !== undefined && norm ** 2 / spread > wider.norm ** 2 / (wider.spread as number) / 4;
  const isRough = lasting <= goal && (isSlow || keepsHeight);
  const earlier = past[past.length - 1 - STALL.rounds];
  return !(norm > goal) || isRough || (earlier !== undefined && norm > (1 - STALL.share) * earlier.norm);
}

/**
 * A rough start changes far faster than the usual first step, which would leap over its initial layer. A smooth start
 * must not take a longer one: with no rate to start from, its first stage is right only to first order.
 */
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
