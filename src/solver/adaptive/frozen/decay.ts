/**
 * How much of a residual lasts. It is mostly short waves, which diffusion or a stiff reaction damps at a rate Γ that the
 * linearised equation gives: over a time T it adds up to 1/(1 + ΓT) of its integral. Transport and dispersion turn its phase, at
 * a rate ω, so it adds up as a random walk does, to 1/√(1 + ωT).
 */
import { abs, add, div, field, max, mul, neg, ZERO } from "../../../graph/build.ts";
import { derivative } from "../../../graph/derivative.ts";
import type { Node } from "../../../graph/node.ts";
import { nodesOfKind } from "../../../graph/walk.ts";
import { rangeOf, total } from "../../../maths/sample-statistics.ts";
import { average, clamp, sumOfSquares } from "../../../maths/vector.ts";
import type { Problem } from "../../../problem/problem.ts";
import type { Mesh } from "../../galerkin/mesh.ts";
import { type Cell, productOf } from "../../sampler/cells.ts";

/** A term of the linearised equations that acts on the residual of one: at `size` times the wavenumbers `along`. */
export interface LinearTerm {
  readonly equation: number;
  /** A transfer passes an error on to other fields, on their scales. */
  readonly effect: "decay" | "phase" | "transfer";
  readonly along: readonly number[];
  readonly size: Node;
}

/** Between two fields, a term acts only as far as one of the same order acts back, as in Schrödinger's equation. */
export function dampingTerms({ fields }: Problem): LinearTerm[] {
  const leaves = fields.map(({ rhs }) => nodesOfKind([rhs], "field"));
  return fields.flatMap(({ name, rhs }, equation) =>
    leaves[equation].flatMap((leaf): LinearTerm[] => {
      const { along } = leaf;
      const back = leaves[fields.findIndex((other) => other.name === leaf.name)];
      const isOwn = leaf.name === name;
      if (along.length === 0 && isOwn)
        return [{ equation, effect: "decay", along, size: max(0, neg(derivative(rhs, leaf))) }];
      if (along.length === 0 || !back.some((other) => other.name === name && other.along.length === along.length))
        return [];
      const effect = isOwn && along.length % 2 === 0 ? "decay" : "phase";
      return [{ equation, effect, along, size: abs(derivative(rhs, leaf)) }];
    }),
  );
}

/** A stiff reaction forgets an error only as far as it does not pass it on. `weights` are the fields' inverse scales. */
export function transferTerms({ fields }: Problem, weights: readonly Node[]): LinearTerm[] {
  return fields.flatMap(({ name }, equation) => {
    const passed = fields.map(({ rhs }, k) =>
      k === equation ? ZERO : mul(weights[k], abs(derivative(rhs, field(name)))),
    );
    const size = div(add(...passed), weights[equation]);
    return passed.every((part) => part === ZERO) ? [] : [{ equation, effect: "transfer", along: [], size }];
  });
}

export interface Durations {
  readonly decay: number;
  readonly phase: number;
  /** Whether the residual is that of a rough start, and so does not keep on coming. */
  readonly isLayer?: boolean;
}

export interface Lasting {
  readonly parts: Float64Array;
  readonly discounts: Float64Array;
  /** At each sample, those of its cell. */
  readonly wavenumbers: Float64Array[];
  /** The share of the region that the residual fills: its participation ratio. */
  readonly spread: number;
}

/** Long waves hide under the short ones and are not damped. The cubature adds less than this share to them. */
const LEAK = 1e-3;
const NO_WAVE = [0, 0, 0];

/**
 * A factor on the cells' points, for a residual that is so many times what may last. The plain rule leaks about a
 * tenth of it, and each further digit takes a share more points.
 */
export const refinementFor = (excess: number): number =>
  1 + 0.2 * clamp(Math.log10(excess) - 1, 0, -Math.log10(LEAK) - 1);

/**
 * `residuals` are weighted, with the fields' first. `sizes` are those of the terms. Γ and ω act for their durations.
 * `longShares` are the parts of each field's squared residual that are known to be long waves.
 */
export function lastingParts(
  mesh: Mesh,
  fields: number,
  residuals: readonly Float64Array[],
  terms: readonly LinearTerm[],
  sizes: readonly Float64Array[],
  durations: Durations,
  longShares: readonly number[] = [],
): Lasting {
  const { units, support } = mesh;
  const parts = new Float64Array(mesh.weights.length);
  const discounts = new Float64Array(fields * units).fill(1 / LEAK);
  const nearest = new Float64Array(units).fill(Number.POSITIVE_INFINITY);
  const local = mesh.points.map(() => new Float64Array(parts.length));
  const squares = new Float64Array(parts.length);
  for (const residual of residuals) addSquares(squares, residual, 1, 0, squares.length);
  const confinement = durations.isLayer ? spreadOf(squares, mesh.weights) ** -0.5 : 1;
  // Only a reaction damps the long waves. It must do so everywhere: nothing restores the place of a front.
  const forgotten = residuals.map((_, equation) => {
    const { reaction, transfer } = ratesOf(equation, NO_WAVE, terms, sizes, 0, parts.length);
    return 1 + (durations.decay * reaction) / (1 + durations.decay * transfer);
  });
  for (const cell of mesh.cells) {
    const end = cell.first + productOf(cell.counts);
    let strongest = -1;
    const factors = residuals.map((residual, field) => {
      if (field >= fields && !terms.some(({ equation }) => equation === field)) return 1;
      const wavenumbers = wavenumbersOf(mesh, cell, residual);
      const { decay, phase, reaction } = ratesOf(field, wavenumbers, terms, sizes, cell.first, end);
      const damped = durations.decay * decay;
      // What leaks from a narrow layer spreads out, and its norm falls with the root of its width.
      const thinning = clamp(damped ** 0.25, 1, confinement);
      const short = Math.min(
        damped + Math.sqrt(1 + durations.phase * phase) || 1,
        (thinning * forgotten[field]) / LEAK || 1,
      );
      const long = Math.sqrt(longShares[field] ?? 0);
      const factor = Math.max(1, 1 / Math.hypot(1 / short, long / (1 + durations.decay * reaction)));
      const energy = sumOfSquares([residual.subarray(cell.first, end)]) / factor ** 2;
      if (energy > strongest)
        for (const [i, wavenumber] of wavenumbers.entries()) local[i].fill(wavenumber, cell.first, end);
      strongest = Math.max(strongest, energy);
      return factor;
    });
    for (const [e, residual] of residuals.entries()) addSquares(parts, residual, factors[e], cell.first, end);
    const distances = support?.squaredDistances(cell.units, cell) ?? new Float64Array(cell.units.length);
    offerDiscounts(discounts, nearest, cell.units, distances, new Float64Array(factors));
  }
  return { parts, discounts, wavenumbers: local, spread: spreadOf(parts, mesh.weights) };
}

function addSquares(sums: Float64Array, values: Float64Array, divisor: number, first: number, end: number): void {
  for (let s = first; s < end; s++) sums[s] += (values[s] / divisor) * (values[s] / divisor);
}

/** A unit counts with the least discount of the cells within a standard deviation, or else with its nearest cell's. */
function offerDiscounts(
  discounts: Float64Array,
  nearest: Float64Array,
  units: readonly number[],
  distances: Float64Array,
  factors: Float64Array,
): void {
  for (let k = 0; k < units.length; k++) {
    const unit = units[k];
    const distance = Math.max(1, distances[k]);
    if (distance > nearest[unit]) continue;
    for (let field = 0, i = unit; i < discounts.length; field++, i += nearest.length) {
      discounts[i] = distance < nearest[unit] ? factors[field] : Math.min(discounts[i], factors[field]);
    }
    nearest[unit] = distance;
  }
}

function spreadOf(parts: Float64Array, weights: Float64Array): number {
  let concentration = 0;
  for (let s = 0; s < parts.length; s++) concentration += (parts[s] * parts[s]) / weights[s];
  return total(parts) ** 2 / concentration / total(weights) || 1;
}

function ratesOf(
  equation: number,
  wavenumbers: readonly number[],
  terms: readonly LinearTerm[],
  sizes: readonly Float64Array[],
  first: number,
  end: number,
): Record<LinearTerm["effect"] | "reaction", number> {
  const rates = { decay: 0, phase: 0, transfer: 0, reaction: 0 };
  terms.forEach((term, k) => {
    if (term.equation !== equation) return;
    const within = sizes[k].subarray(first, end);
    // Damping counts with its least, since a coefficient may vanish or jump within the cell.
    const size = term.effect === "decay" ? rangeOf(within)[0] : average(within);
    rates[term.effect] += term.along.reduce((product, axis) => product * wavenumbers[axis], size);
    if (term.effect === "decay" && term.along.length === 0) rates.reaction += size;
  });
  return rates;
}

/** By differences between a cell's neighbouring points. Waves that are too short for those count as longer. */
function wavenumbersOf({ points, weights }: Mesh, { first, counts }: Cell, weighted: Float64Array): number[] {
  const size = productOf(counts);
  let stride = 1;
  return counts.map((count, axis) => {
    let [slopes, values] = [0, 0];
    for (let k = 0; k < size; k++) {
      const s = first + k;
      const next = s + stride;
      values += weighted[s] * weighted[s];
      if (Math.floor(k / stride) % count === count - 1) continue;
      const change = weighted[next] * Math.sqrt(weights[s] / weights[next]) - weighted[s];
      const slope = change / (points[axis][next] - points[axis][s]);
      slopes += slope * slope;
    }
    stride *= count;
    return Math.sqrt(slopes / values) || 0;
  });
}
