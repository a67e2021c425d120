/** Removes the units that a network can do without, at an error that is charged to the tolerance. */
import type { Random } from "../../maths/random.ts";
import { rangeOf } from "../../maths/sample-statistics.ts";
import { dot } from "../../maths/vector.ts";
import { factoredDamping, raisedDamping, ridgeDamping } from "../damping.ts";
import type { LinearSystem } from "../linear/system.ts";
import { coefficientBlocks } from "../network/layout.ts";
import { rearranged } from "../network/resize.ts";
import { type Budgeted, eliminate } from "./eliminate.ts";
import type { Approximation, Controls } from "./scheme.ts";

/** θ or θ', whose function the remaining units must still hold, and the error allowed at each coefficient. */
export interface Kept {
  readonly vector: Float64Array;
  budgetAt(coefficient: number): number;
}

export interface Pruned {
  /** The units that stay, ascending. */
  readonly staying: number[];
  /** Those that went although they mattered: their neighbours took their part. */
  readonly merged: ReadonlySet<number>;
  /** What was to be kept, for the smaller network. */
  readonly vectors: Float64Array[];
  /** The error that was made over its budget, and the relative change of the first function. */
  readonly cost: number;
  readonly jump: number;
}

/** The work is cubic in the coefficients that may go, so a large network offers only this many at a time. */
const MOST_SUSPECTS = 700;
/** A diagonal this many times too large holds a coefficient at zero. */
const PINNED = 1e30;
/** A lattice is worth more than its number of units says, and is broken up only to lose this share of them. */
const WORTHWHILE = 0.2;

/** The units from `firstTrial` on are on trial. No more than the most allowed stay, whatever that costs. */
export async function prune(
  { scheme, maxUnits, epsilon }: Controls,
  found: Approximation,
  kept: readonly Kept[],
  firstTrial: number,
  random: Random,
): Promise<Pruned> {
  const { units } = found;
  const all = [...Array(units).keys()];
  const unchanged = {
    staying: all,
    merged: new Set<number>(),
    vectors: kept.map(({ vector }) => vector),
    cost: 0,
    jump: 0,
  };
  const gram = await found.gram?.();
  if (!gram) return unchanged;
  const network = scheme.networkOf(units);
  const blocks = coefficientBlocks(network.blocks).filter(({ axes }) => axes.length > 0);
  const entriesOf = (unit: number): number[] => blocks.map(({ offset }) => offset + unit);
  const functions = kept.map(({ vector, budgetAt }) => ({
    coefficients: vector.subarray(0, gram.vector.length),
    budgets: gram.vector.map((_, i) => Math.max(budgetAt(i), Number.MIN_VALUE)),
  }));
  const weightOf = (i: number): number =>
    functions.reduce(
      (sum, { coefficients, budgets }) => sum + gram.diagonal[i] * (coefficients[i] / budgets[i]) ** 2,
      0,
    );
  const weights = all.map((unit) => entriesOf(unit).reduce((sum, i) => sum + weightOf(i), 0));
  const suspects = suspectsOf(firstTrial, weights, Math.floor(MOST_SUSPECTS / blocks.length), random);
  const entries = suspects.flatMap(entriesOf);

  let range = 0;
  for (const { coefficients, budgets } of functions) {
    range += Math.abs(dot(coefficients, await gram.multiply(coefficients))) / rangeOf(budgets)[0] ** 2 || 0;
  }
  const ridge = ridgeDamping(Math.sqrt(range));
  let damping: number | undefined = factoredDamping(ridge, epsilon);
  for (; damping !== undefined; damping = raisedDamping(damping, epsilon)) {
    const shift = gram.diagonal.map((entry) => (damping as number) * entry || 1);
    const inverse = gram.inverseBlock?.(shift, entries);
    if (!inverse) continue;
    const { gone, cost, jump } = eliminate(inverse, functions, entries, blocks.length, units - maxUnits, units - 1);
    if (firstTrial === units && units <= maxUnits && gone.length < WORTHWHILE * Math.min(units, 2 * suspects.length))
      break;
    const removed = new Set(gone.map((k) => suspects[k]));
    const refitted = await refit(gram, shift, ridge, functions, [...removed].flatMap(entriesOf));
    if (!refitted) continue;
    const staying = all.filter((unit) => !removed.has(unit));
    const vectors = kept.map(({ vector }, k) => {
      const whole = vector.slice();
      whole.set(refitted[k]);
      return rearranged({ network, vector: whole }, scheme.networkOf(staying.length), staying);
    });
    return { staying, merged: new Set([...removed].filter((unit) => weights[unit] > 1)), vectors, cost, jump };
  }
  return unchanged;
}

/** The units on trial, and of the others by turns the lightest and any. */
function suspectsOf(firstTrial: number, weights: number[], most: number, random: Random): number[] {
  if (weights.length <= most) return [...weights.keys()];
  const ranks = new Float64Array(weights.length);
  for (const [rank, unit] of [...weights.keys()].sort((a, b) => weights[a] - weights[b]).entries()) {
    ranks[unit] = unit >= firstTrial ? -1 : Math.min(rank, random.uniform() * weights.length);
  }
  const chosen = [...weights.keys()].sort((a, b) => ranks[a] - ranks[b]).slice(0, most);
  return chosen.sort((a, b) => a - b);
}

/** Solves for the remaining coefficients afresh, which is stable where updating them by M⁻¹ is not. */
async function refit(
  gram: LinearSystem,
  shift: Float64Array,
  ridge: number,
  kept: readonly Budgeted[],
  removed: readonly number[],
): Promise<Float64Array[] | undefined> {
  const pinned = shift.slice();
  for (const i of removed) pinned[i] = PINNED * (gram.diagonal[i] || 1);
  const solve = gram.factor(pinned);
  if (!solve) return undefined;
  const results: Float64Array[] = [];
  for (const { coefficients } of kept) {
    const lost = new Float64Array(shift.length);
    for (const i of removed) lost[i] = coefficients[i];
    // The ridge also draws the others toward zero, so that they do not come to cancel each other.
    const load = (await gram.multiply(lost)).map((value, i) => value - ridge * gram.diagonal[i] * coefficients[i]);
    const refitted = (await solve(load)).map((change, i) => coefficients[i] + change);
    for (const i of removed) refitted[i] = 0;
    results.push(refitted);
  }
  return results;
}
