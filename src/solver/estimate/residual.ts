/**
 * How well the network follows the equation, on samples that no step has seen, and how much error that makes.
 *
 * A residual is mostly short waves. Diffusion damps those and dispersion turns their phase, both at a rate that the
 * equation's highest derivatives give, so only a part of it piles up as error.
 */
import { abs, add, coordinateName } from "../../graph/build.ts";
import { derivative } from "../../graph/derivative.ts";
import type { Points } from "../../graph/interpret.ts";
import { nodesOfKind } from "../../graph/walk.ts";
import type { Random } from "../../maths/random.ts";
import { squaredSpread } from "../../maths/sample-statistics.ts";
import { average, clamp, differenceQuotient, dot, sumOfSquares } from "../../maths/vector.ts";
import { withNetwork } from "../galerkin/equations.ts";
import { inputsOf, type Samples } from "../galerkin/measure.ts";
import { NEGLIGIBLE_FIELD, PASSING } from "../galerkin/size.ts";
import type { Galerkin, Residual } from "../galerkin/system.ts";
import type { Model } from "../model.ts";
import type { Instant } from "../sampler/sampler.ts";
import { independentMeasure } from "./independent.ts";

export interface MeasuredResidual {
  /** Relative to the right-hand side or, near a steady state, to the solution over the length of the run. */
  readonly relative: number;
  /** The estimated relative error that it adds in unit time. */
  readonly growth: number;
  readonly peak: number;
  /** The samples, with the weighted residuals and ‖U‖ on them. */
  readonly samples: Samples;
  readonly residuals: Float64Array[];
  readonly norm: number;
}

export type ResidualProbe = (
  instant: Instant & { readonly largestPeak: number },
  residualOn: Residual,
  random: Random,
  walkers?: Points,
) => Promise<MeasuredResidual>;

/** Error piles up as if each wave of the residual acted for one damping time in this share of the run. */
const MEMORY = 0.1;
/** Long waves hide under the short ones and are not damped, so this share of any residual counts in full. */
const MOST_DISCOUNT = 100;
/** A network that misses the right-hand side altogether, at this squared relative residual, earns no discount. */
const LOST = 1;
/** Wavenumbers come from differences over this share of the samples' spread. */
const NUDGE = 1e-3;

export function createResidualProbe(model: Model, galerkin: Galerkin): ResidualProbe {
  const { fields, time, dimension } = model.problem;
  const span = time.end - time.start;
  const measure = independentMeasure(model);
  const terms = fields.flatMap(({ name, rhs }) =>
    nodesOfKind([rhs], "field")
      .filter((leaf) => leaf.name === name && leaf.along.length >= 2)
      .map((leaf) => ({ order: leaf.along.length, size: abs(derivative(rhs, leaf)) })),
  );
  const orders = [...new Set(terms.map(({ order }) => order))];
  const sizeOfOrder = (order: number) => add(...terms.filter((term) => term.order === order).map(({ size }) => size));
  const coefficients = model.kernels.evaluator(() => withNetwork(model, orders.map(sizeOfOrder)));
  const interior = (values: Float64Array[]): Float64Array[] => values.slice(0, fields.length);

  /** How much faster the residual's waves are damped than the solution's. */
  async function dampingRate(
    instant: Instant,
    residualOn: Residual,
    samples: Samples,
    residual: Float64Array[],
    values: Float64Array[],
    random: Random,
  ): Promise<number> {
    const { nudged, distance } = nudge(samples, dimension, random);
    const wavenumber = (here: Float64Array[], there: Float64Array[]): number =>
      Math.sqrt(sumOfSquares(here.map((own, k) => differenceQuotient(own, there[k], distance))) / sumOfSquares(here));
    const short = wavenumber(residual, await residualOn(nudged));
    const long = wavenumber(values, await galerkin.values(instant, nudged));
    const energy = residual[0].map((_, s) => residual.reduce((total, field) => total + field[s] ** 2, 0));
    const sizes = await coefficients(inputsOf(samples, instant));
    const rate = orders.reduce(
      (total, order, k) => total + dot(energy, sizes[k]) * (short ** order - long ** order),
      0,
    );
    return Math.max(0, rate / sumOfSquares(residual) / fields.length || 0);
  }

  return async (instant, residualOn, random, walkers) => {
    const samples = await (await measure(instant, random, walkers)).at(instant);
    const residual = interior(await residualOn(samples));
    const values = interior(await galerkin.values(instant, samples));
    const norm = Math.sqrt(sumOfSquares(residual));
    const size = galerkin.sizeOf(values, samples);
    const seen = { ...size, samples, residuals: residual };
    if (norm === 0) return { ...seen, relative: 0, growth: 0 };
    const rightSides = interior(await galerkin.rightSides(instant, samples));
    const rhsNorm = Math.sqrt(sumOfSquares(rightSides));
    const rate = orders.length > 0 ? await dampingRate(instant, residualOn, samples, residual, values, random) : 0;
    const relative = norm / Math.max(rhsNorm, size.norm / span);
    const discount = Math.min(1 + MEMORY * span * rate, clamp(LOST / relative ** 2, 1, MOST_DISCOUNT));
    const passing = Math.min(
      (PASSING.size * instant.largestPeak * size.norm) / size.peak,
      PASSING.time * span * rhsNorm,
    );
    return {
      ...seen,
      relative,
      growth:
        Math.max(norm / Math.max(size.norm, passing || 0), worstField(residual, values, rightSides, span)) / discount,
    };
  };
}

/** A system's joint norm hides a small field, so each is also held against its own size and motion. */
function worstField(
  residual: Float64Array[],
  values: Float64Array[],
  rightSides: Float64Array[],
  span: number,
): number {
  if (residual.length === 1) return 0;
  const norm = (field: Float64Array): number => Math.sqrt(dot(field, field));
  const negligible = NEGLIGIBLE_FIELD * Math.sqrt(sumOfSquares(values));
  const sizes = values.map((field, k) => Math.max(norm(field), PASSING.time * span * norm(rightSides[k])));
  return Math.max(...sizes.map((size, k) => (size > negligible ? norm(residual[k]) / size : 0)));
}

/** Moves each sample a little along every coordinate; `distance` is the typical move along one. */
function nudge(samples: Samples, dimension: number, random: Random): { nudged: Samples; distance: number } {
  const columns = { ...samples.columns };
  const moves = Array.from({ length: dimension }, (_, i) => {
    const x = columns[coordinateName(i)];
    const move = NUDGE * Math.sqrt(squaredSpread(x, average(x)) / x.length);
    const moved = random.uniforms(x.length);
    for (let s = 0; s < x.length; s++) moved[s] = x[s] + (moved[s] < 0.5 ? move : -move);
    columns[coordinateName(i)] = moved;
    return move;
  });
  return { nudged: { count: samples.count, columns }, distance: Math.hypot(...moves) };
}
