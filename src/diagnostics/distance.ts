/** L2 distances, field by field, in the Lebesgue measure or under a focus. */
import { addScaled } from "../maths/extrapolation.ts";
import { logOverlaps } from "../maths/gaussian-density.ts";
import type { Mixture } from "../maths/mixture.ts";
import { euclideanNorm } from "../maths/sample-statistics.ts";
import type { Profile } from "../reference/profile.ts";
import type { Space } from "./space.ts";

export interface Distance {
  /** ‖found − truth‖. */
  readonly gap: number;
  /** ‖truth‖. */
  readonly size: number;
}

/** The closed form subtracts large terms. It stands if what is left exceeds this share of them. */
const TRUSTED_SHARE = 1e-10;
/** Multiplications that the closed form may take. */
const CLOSED_FORM_WORK = 3e7;

export async function distanceBetween(found: Profile, truth: Profile, space: Space): Promise<Distance[] | undefined> {
  const closed = space.isLebesgue && found.mixtures && truth.mixtures && closedForm(found.mixtures, truth.mixtures);
  if (closed) return closed;
  const rule = await space.rule([found, truth], 2);
  if (!rule) return undefined;
  const logScale = rule.logWeights.map((log) => log / 2);
  const gaps = await found.values(rule.points, logScale);
  const values = await truth.values(rule.points, logScale);
  for (const [field, gap] of gaps.entries()) addScaled(gap, -1, values[field]);
  return gaps.map((gap, field) => ({ gap: euclideanNorm(gap), size: euclideanNorm(values[field]) }));
}

/** Of several fields, or several times, taken as one. */
export const together = (distances: readonly Distance[]): Distance => ({
  gap: Math.hypot(...distances.map(({ gap }) => gap)),
  size: Math.hypot(...distances.map(({ size }) => size)),
});

function closedForm(found: readonly Mixture[], truth: readonly Mixture[]): Distance[] | undefined {
  const distances = truth.map((mixture, field) => mixtureDistance(found[field], mixture));
  return distances.every((distance) => distance !== undefined) ? distances : undefined;
}

function mixtureDistance(found: Mixture, truth: Mixture): Distance | undefined {
  const parts = [...truth, ...found.filter(({ mass }) => mass !== 0).map((part) => ({ ...part, mass: -part.mass }))];
  const d = truth[0].mean.length;
  const fullParts = parts.filter(({ root }) => root.length > d).length;
  if (parts.length * (10 * parts.length * d + (fullParts * d ** 3) / 6) > CLOSED_FORM_WORK) return undefined;

  const logs = logOverlaps(parts);
  const shift = Math.max(...truth.map((_, k) => logs[k][k]));
  let [gap, size, bulk] = [0, 0, 0];
  for (const [a, row] of logs.entries()) {
    for (const [b, log] of row.entries()) {
      const term = (a === b ? 1 : 2) * parts[a].mass * parts[b].mass * Math.exp(log - shift);
      gap += term;
      bulk += Math.abs(term);
      if (a < truth.length) size += term;
    }
  }
  const unit = Math.exp(shift / 2);
  return gap > TRUSTED_SHARE * bulk ? { gap: unit * Math.sqrt(gap), size: unit * Math.sqrt(size) } : undefined;
}
