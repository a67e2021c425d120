/** When to try a lattice in place of the units that there are, and of which size. */
import type { Random } from "../../maths/random.ts";
import type { Sized } from "../network/network.ts";
import { typicalWavenumbers } from "./hotspots.ts";
import { type Controls, sizedOf } from "./scheme.ts";
import type { Hotspots, Trajectory } from "./state.ts";
import { jumpTolerance } from "./tolerances.ts";

/** From one lattice to the next, and from one attempt at a lattice to the next. */
export const LATTICE_GROWTH = 1.25;
/** Along each axis of a lattice on a grid. */
const GRID_GROWTH = 1.15;
/** A step on a grid costs about as much as one with this many times fewer scattered units. */
export const GRID_CAPACITY = 16;
/** So a grid is tried with this many times the scattered units, and can then grow as much again before it is slower. */
const GRID_ADVANTAGE = Math.sqrt(GRID_CAPACITY);

export const isLatticeDue = (units: number, irregularAt: number): boolean =>
  units >= LATTICE_GROWTH * irregularAt || units < irregularAt / 2;

/** Scattered units that need this many rounds of trials may be chasing short waves that they shed themselves. */
const RESTLESS = 6;

export const isRestless = ({ trials = 0 }: Trajectory): boolean => trials >= RESTLESS;

/** By dimension: a finer lattice is wasted on a residual that fills less of the region, but for its conditioning. */
const LEAST_SPREAD = [0.25, 0.1, 0.1];
/** Below this local tolerance, scattered units are too ill conditioned to be pruned. */
const ILL_CONDITIONED = 1e-6;

export const isWidespread = ({ spread, points }: Hotspots): boolean => spread > LEAST_SPREAD[points.length - 1];

export const isOnGrid = ({ scheme }: Controls, sized: Sized): boolean => scheme.lattices?.isOnGrid(sized) ?? false;

/** Whether units of this kind, scattered or on a grid, are as many as are allowed. */
export function isFull(controls: Controls, sized: Sized): boolean {
  if (!isOnGrid(controls, sized)) return sized.units >= 0.95 * controls.maxUnits;
  return sized.units * GRID_GROWTH > controls.maxGridUnits;
}

/** Breaking a lattice up forms M for all of its units. That is the only way on where a grid may have no more. */
export const isTooLargeToBreak = (controls: Controls, sized: Sized): boolean =>
  controls.maxGridUnits > controls.maxUnits && sized.units > controls.maxUnits / 2 && isOnGrid(controls, sized);

/** The lattice to try for more accuracy, if there is one. */
export function finerLattice(
  controls: Controls,
  from: Sized,
  hotspots: Hotspots,
  random: Random,
  anyway = false,
): Sized | undefined {
  const { scheme, problem, tolerance, maxUnits, maxGridUnits } = controls;
  const { lattices } = scheme;
  if (!lattices) return undefined;
  const onGrid = lattices.isOnGrid(from);
  const joinsGrid = !onGrid && lattices.usesGrid(from.units) && GRID_ADVANTAGE * from.units <= maxGridUnits;
  const growth = onGrid ? GRID_GROWTH ** problem.dimension : joinsGrid ? GRID_ADVANTAGE : LATTICE_GROWTH;
  const most = lattices.usesGrid(maxGridUnits) ? Math.max(maxGridUnits, maxUnits) : maxUnits;
  const suits = anyway || onGrid || joinsGrid || isWidespread(hotspots) || tolerance < ILL_CONDITIONED;
  if (!suits || from.units * (onGrid ? GRID_GROWTH : growth) > most) return undefined;
  const wavenumbers = typicalWavenumbers(hotspots);
  // Until a lattice has two units for each of the residual's waves, a finer one gains nothing.
  const resolving = isWidespread(hotspots) ? wavenumbers.map((k) => (GRID_GROWTH * k) / Math.PI) : [];
  // Small lattices would else take the same few sizes in every run, and one may alias the solution's own harmonics.
  const added = onGrid || joinsGrid ? 0 : scheme.batch * (0.5 + random.uniform());
  const count = Math.max(growth * from.units, from.units + added);
  return lattices.like(from, { count, most, resolving }, wavenumbers, random);
}

/** The trajectory on a finer lattice if its residual is too large, else on a coarser one; if that can hold it. */
export async function onLattice(controls: Controls, from: Trajectory, random: Random): Promise<Trajectory | undefined> {
  const { scheme, tolerance } = controls;
  const { hotspots, labels, ratio, history } = from;
  if (!scheme.lattices || !hotspots) return undefined;
  const lattice =
    ratio > 1
      ? finerLattice(controls, sizedOf(from), hotspots, random, isRestless(from))
      : scheme.lattices.like(
          sizedOf(from),
          { count: labels.length / LATTICE_GROWTH, most: labels.length, resolving: [] },
          typicalWavenumbers(hotspots),
          random,
        );
  if (!lattice) return undefined;
  const { theta, rate, error } = await scheme.lattices.transfer(from, lattice, tolerance, random);
  const allowed = ratio > 1 ? tolerance : jumpTolerance(tolerance);
  if (!(error < allowed)) return undefined;
  const even = {
    ...from,
    theta: [...theta],
    labels: Array.from({ length: lattice.units }, (_, k) => k + 1),
    history: history && { ...history, rate: [...rate] },
    hotspots: null,
    irregularAt: 0,
    trials: 0,
    jumps: Math.hypot(from.jumps, error),
  };
  // A narrow unit can hide between the lattice's samples, but not from its own.
  const isSeen = isOnGrid(controls, sizedOf(from)) || (await scheme.distance(from, even, tolerance, random)) < allowed;
  return isSeen ? even : undefined;
}
