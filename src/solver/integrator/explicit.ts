/**
 * Explicit Runge-Kutta steps on θ' = M⁻¹F, the paper's equation 13 at any order. Parameters are redundant, so the
 * error is measured on U itself.
 */
import { combine, sumOfSquares } from "../../maths/vector.ts";
import { explicitFloor, nextDamping, vanishingDamping } from "../damping.ts";
import type { Galerkin, Residual } from "../galerkin/system.ts";
import type { LinearSystem } from "../linear/system.ts";
import type { Model } from "../model.ts";
import { coefficientBlocks, countEntries } from "../network/layout.ts";
import type { Instant } from "../sampler/sampler.ts";
import type { History } from "../state.ts";
import { errorRatio, midpointOf, type Stepper, type StepStart } from "./stepper.ts";
import { stageTime, type Tableau } from "./tableaux.ts";

/** The trend of θ' forgets at this multiple of ‖f‖/‖U‖: within the time in which the solution changes by 40%. */
const FORGETTING = 2.5;

/** The squared norms of the residual and of the right-hand side, at the start of a step. */
interface Norms {
  readonly residualSquare: number;
  readonly rhsSquare: number;
}

export function explicitStepper(model: Model, galerkin: Galerkin, tableau: Tableau): Stepper {
  const { problem, method, network, backend } = model;
  const span = problem.time.end - problem.time.start;
  const priorOf = method.network.frozen ? undefined : network.prior;
  const floor = explicitFloor(backend.epsilon);
  const coefficients = countEntries(coefficientBlocks(network.blocks));

  function featureDampingOf({ diagonal, targetSquare }: LinearSystem, theta: Float64Array): number {
    let energy = 0;
    for (let i = 0; i < coefficients; i++) energy += diagonal[i] * theta[i] ** 2;
    return coefficients > 0 ? vanishingDamping(energy, targetSquare, span) : 0;
  }

  function historyAfter(
    from: StepStart,
    step: number,
    rate: Float64Array,
    { residualSquare, rhsSquare }: Norms,
    norm: number,
  ): History<Float64Array> {
    const relativeRate = Math.min(Math.sqrt(rhsSquare) / norm || 0, 1 / step);
    const fresh = 1 - Math.exp(-FORGETTING * Math.max(relativeRate, 1 / span) * step);
    const residual = residualSquare / Math.max(rhsSquare, (norm / span) ** 2) || 0;
    return {
      rate: combine(from.rate, [-fresh, fresh], [from.rate, rate]),
      damping: nextDamping(method, from.damping, { scheme: "explicit", residual }),
      relativeRate,
      residualRate: 0,
    };
  }

  function residualOf(from: StepStart, to: Instant, step: number, rates: Float64Array[]): Residual {
    const { between, order } = tableau;
    const latest = rates[rates.length - 1];
    if (!between) return galerkin.residualAt(order === 1 ? midpointOf(from, to.theta, step) : to, latest);
    const instant = { t: from.t + between.share * step, theta: advance(from.theta, step, between.place, rates) };
    return galerkin.residualAt(instant, combine(new Float64Array(latest.length), between.rate, rates));
  }

  return async (from, step, samples) => {
    const regularization = { ...priorOf?.(from.theta, from.rate, from.relativeRate), damping: from.damping, floor };
    const rates: Float64Array[] = [];
    let norms: Norms = { residualSquare: 0, rhsSquare: 0 };
    for (const [k, weights] of tableau.a.entries()) {
      const instant = { t: from.t + step * stageTime(tableau, k), theta: advance(from.theta, step, weights, rates) };
      const system = await galerkin.assemble(instant, samples, from.rate);
      const featureDamping = featureDampingOf(system, instant.theta);
      const stage = await galerkin.solve(system, { ...regularization, featureDamping });
      if (!stage) return undefined;
      if (k === 0) norms = { residualSquare: stage.residualSquare, rhsSquare: system.targetSquare };
      rates.push(stage.delta);
    }

    const to = { t: from.t + step, theta: advance(from.theta, step, tableau.b, rates) };
    const where = await samples.at(from);
    const values = await galerkin.values(to, where);
    const size = galerkin.sizeOf(values, where);
    if (!Number.isFinite(size.norm)) return undefined;
    const history = historyAfter(from, step, rates[rates.length - 1], norms, size.norm);
    const proposal = { ...history, theta: to.theta, residual: residualOf(from, to, step, rates) };
    if (!tableau.error) return proposal;
    const embedded = await galerkin.values({ t: to.t, theta: advance(to.theta, step, tableau.error, rates) }, where);
    const error = Math.sqrt(sumOfSquares(values.map((own, k) => combine(own, [-1], [embedded[k]]))));
    return { ...proposal, error: errorRatio(error, from.tolerance(size)) };
  };
}

function advance(base: Float64Array, step: number, weights: readonly number[], rates: Float64Array[]): Float64Array {
  const scaled = weights.map((weight) => step * weight);
  return combine(base, scaled, rates);
}
