/** Explicit Runge-Kutta steps on θ' = M⁻¹F. Parameters are redundant, so the error is measured on U itself. */
import type { NormalEquations } from "../../backend/backend.ts";
import { clamp, combine, sumOfSquares } from "../../maths/vector.ts";
import type { Model } from "../context.ts";
import type { Projection } from "../galerkin/projection.ts";
import { LEAST_DAMPING } from "../galerkin/regularized.ts";
import { coefficientBlocks, countEntries } from "../network/layout.ts";
import type { Instant } from "../sampler/sampler.ts";
import { type Defect, type Departure, errorRatio, type Momentum, midpointOf, type Stepper } from "./stepper.ts";
import { stageTime, type Tableau } from "./tableaux.ts";

/** λ follows the squared relative residual: less would buy little accuracy with wilder, stiffer parameters. */
const DAMPING_SHARE = 0.08;
const MOST_DAMPING = 3e-6;
/** With less λ than this many rounding errors, θ' is too noisy for step control. It matters in float32. */
const ROUNDING = 60;
/** The trend of θ' forgets at this multiple of the solution's own rate of change, ‖f‖/‖U‖. */
const FORGETTING = 2.5;
/** A solution that the right-hand side could make within this share of the run is passing through zero. */
const INSTANT = 1e-6;

export function explicitStepper(
  { problem, method, network, backend }: Model,
  projection: Projection,
  tableau: Tableau,
): Stepper {
  const span = problem.time.end - problem.time.start;
  const tendency = method.network.frozen ? undefined : network.tendency;
  const floor = ROUNDING * backend.epsilon;
  const coefficients = countEntries(coefficientBlocks(network.blocks));

  /** Tiny, but large as the units' heights pass through zero: there the least error would fling their features away. */
  function vanishing({ matrix, vector, targetSquare }: NormalEquations, theta: Float64Array): number {
    let energy = 0;
    for (let i = 0; i < coefficients; i++) energy += matrix[i * (vector.length + 1)] * theta[i] ** 2;
    return Math.min(1e12, (((INSTANT * span) ** 2 * targetSquare) / energy) ** 2 || 0);
  }

  /** The next step's momentum, whose level is the solution's relative rate of change. */
  function momentumAfter(
    from: Departure,
    step: number,
    rate: Float64Array,
    { misfit, rhsSquare }: Balance,
    norm: number,
  ): Momentum {
    const activity = Math.min(Math.sqrt(rhsSquare) / norm || 0, 1 / step);
    const fresh = 1 - Math.exp(-FORGETTING * Math.max(activity, 1 / span) * step);
    const suitable = (DAMPING_SHARE * misfit) / Math.max(rhsSquare, (norm / span) ** 2) || 0;
    return {
      rate: combine(from.rate, [-fresh, fresh], [from.rate, rate]),
      damping: clamp(clamp(suitable, from.damping / 2, from.damping * 2), LEAST_DAMPING, MOST_DAMPING),
      level: activity,
    };
  }

  function defectOf(from: Departure, to: Instant, step: number, rates: Float64Array[]): Defect {
    const { between, order } = tableau;
    const latest = rates[rates.length - 1];
    if (!between) return projection.defectAt(order === 1 ? midpointOf(from, to.theta, step) : to, latest);
    const instant = { t: from.t + between.share * step, theta: advance(from.theta, step, between.place, rates) };
    return projection.defectAt(instant, combine(new Float64Array(latest.length), between.rate, rates));
  }

  return async (from, step, samples) => {
    const restraint = tendency?.(from.theta, from.rate, from.level);
    const rates: Float64Array[] = [];
    let balance: Balance = { misfit: 0, rhsSquare: 0 };
    for (const [k, weights] of tableau.a.entries()) {
      const instant = { t: from.t + step * stageTime(tableau, k), theta: advance(from.theta, step, weights, rates) };
      const system = await projection.assemble(instant, samples, from.rate);
      const featureDamping = vanishing(system, instant.theta);
      const stage = projection.solve(system, from.damping, { ...restraint, featureDamping, floor });
      if (!stage) return undefined;
      if (k === 0) balance = { misfit: stage.misfit, rhsSquare: system.targetSquare };
      rates.push(stage.delta);
    }

    const to = { t: from.t + step, theta: advance(from.theta, step, tableau.b, rates) };
    const where = await samples.at(from);
    const values = await projection.values(to, where);
    const size = projection.sizeOf(values, where);
    if (!Number.isFinite(size.norm)) return undefined;
    const momentum = momentumAfter(from, step, rates[rates.length - 1], balance, size.norm);
    const proposal = { ...momentum, theta: to.theta, defect: defectOf(from, to, step, rates) };
    if (!tableau.error) return proposal;
    const embedded = await projection.values({ t: to.t, theta: advance(to.theta, step, tableau.error, rates) }, where);
    const gap = Math.sqrt(sumOfSquares(values.map((own, k) => combine(own, [-1], [embedded[k]]))));
    return { ...proposal, error: errorRatio(gap, from.allowance(size)) };
  };
}

/** The squared norms of the residual and of the right-hand side, at the start of a step. */
interface Balance {
  readonly misfit: number;
  readonly rhsSquare: number;
}

function advance(base: Float64Array, step: number, weights: readonly number[], rates: Float64Array[]): Float64Array {
  const scaled = weights.map((weight) => step * weight);
  return combine(base, scaled, rates);
}
