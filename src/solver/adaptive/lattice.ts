/** When to try a lattice in place of the units that there are. */
import type { Random } from "../../maths/random.ts";
import { typicalWavenumbers } from "./hotspots.ts";
import { type Controls, sizedOf } from "./scheme.ts";
import type { Hotspots, Trajectory } from "./state.ts";
import { jumpTolerance } from "./tolerances.ts";

/** From one lattice to the next, and from one attempt at a lattice to the next. */
export const LATTICE_GROWTH = 1.25;

export const isLatticeDue = (units: number, irregularAt: number, maxUnits: number): boolean =>
  LATTICE_GROWTH * units <= maxUnits && (units >= LATTICE_GROWTH * irregularAt || units < irregularAt / 2);

/** A finer lattice is wasted on a residual that fills less of the region than this, but for its better conditioning. */
const LEAST_SPREAD = 0.1;
/** Below this local tolerance, scattered units are too ill conditioned to be pruned. */
const ILL_CONDITIONED = 1e-6;

export const suitsLattice = ({ spread }: Hotspots, tolerance: number): boolean =>
  spread > LEAST_SPREAD || tolerance < ILL_CONDITIONED;

/** The trajectory on a finer lattice if its residual is too large, else on a coarser one; if that can hold it. */
export async function onLattice(controls: Controls, from: Trajectory, random: Random): Promise<Trajectory | undefined> {
  const { scheme, tolerance } = controls;
  const { hotspots, labels, ratio, history } = from;
  if (!scheme.lattices || !hotspots || (ratio > 1 && !suitsLattice(hotspots, tolerance))) return undefined;
  const count = labels.length * LATTICE_GROWTH ** (ratio > 1 ? 1 : -1);
  const lattice = scheme.lattices.like(sizedOf(from), count, typicalWavenumbers(hotspots), random);
  const { theta, rate, error } = await scheme.lattices.transfer(from, lattice, tolerance, random);
  if (!(error < (ratio > 1 ? tolerance : jumpTolerance(tolerance)))) return undefined;
  return {
    ...from,
    theta: [...theta],
    labels: Array.from({ length: lattice.units }, (_, k) => k + 1),
    history: history && { ...history, rate: [...rate] },
    hotspots: null,
    irregularAt: 0,
    jumps: Math.hypot(from.jumps, error),
  };
}
