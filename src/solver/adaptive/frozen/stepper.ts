/**
 * ESDIRK steps on M c' = F for the coefficients c of frozen units: each stage's c' makes the residual least, as in the
 * paper's equation 14. U is linear in c, so one factorisation serves all stages of a step (simplified Newton, as in
 * Hairer and Wanner 1996, IV.8).
 */
import { mul, scalar, slice, sub } from "../../../graph/build.ts";
import { tangents } from "../../../graph/derivative.ts";
import type { Inputs } from "../../../graph/interpret.ts";
import { total } from "../../../maths/sample-statistics.ts";
import { combine, dot, sumOfSquares } from "../../../maths/vector.ts";
import { RATE, totalRate, WEIGHT, withNetwork } from "../../galerkin/equations.ts";
import type { Meshing } from "../../galerkin/mesh.ts";
import { errorRatio } from "../../integrator/stepper.ts";
import { ESDIRK4, stageTime } from "../../integrator/tableaux.ts";
import { coefficientBlocks } from "../../network/layout.ts";
import { isLinear } from "../../structure.ts";
import { variationOf } from "../scales.ts";
import { type Scheme, sizedOf } from "../scheme.ts";
import { horizonOf, residualTolerance } from "../tolerances.ts";
import type { Basis } from "./basis.ts";
import { dampingTerms, lastingParts, refinementFor } from "./decay.ts";
import { ridgeSolver } from "./ridge.ts";

/** Shorter steps cannot mend what the units do not resolve, so a step may err by this share of that. */
const UNRESOLVED = 0.1;
const ERROR = "error";
/** Hairer and Wanner's limit, and the share of the tolerance to which they solve a stage. */
const NEWTON = { iterations: 7, share: 0.05 };
const SLOW = 0.5;
/** The error reported for a step with a stage that did not converge. It halves the step. */
const UNCONVERGED = 10;

export function frozenStepper(
  basis: Basis,
  times: readonly number[],
  integratorOf: Scheme["integratorOf"],
  meshing: (tolerance: number) => Promise<Meshing>,
): Scheme["step"] {
  const { model, equations, interior } = basis;
  const { problem, backend } = model;
  const { a, diagonal, error: errorWeights = [] } = ESDIRK4;
  const fields = problem.fields.length;
  const span = problem.time.end - problem.time.start;
  const linear = isLinear(problem);
  const blocks = coefficientBlocks(model.network.blocks);
  const residuals = equations.map(({ value, rhs }) => sub(rhs, totalRate(value, blocks)));
  // c' enters the residual directly, with Jacobian ∇U, and through the stage's c, with Jacobian γh·∇(residual).
  const stage = basis.assembler(
    equations.map(({ value, weight }, e) => ({
      value: sub(value, mul(scalar("step"), residuals[e])),
      residual: residuals[e],
      weight,
    })),
  );
  const errors = new Map(blocks.map(({ leaf, offset, axes }) => [leaf, slice(ERROR, offset, axes)]));
  const terms = dampingTerms(problem);
  const examine = basis.evaluator([
    ...interior.map(({ value, weight }) => mul(weight, value)),
    ...interior.map(({ rhs, weight }) => mul(weight, rhs)),
    ...interior.map(({ value, weight }) => mul(weight, tangents([value], (leaf) => errors.get(leaf))[0])),
    ...withNetwork(
      model,
      terms.map(({ size }) => size),
    ),
    ...equations.map(({ weight }, e) => mul(weight, residuals[e])),
  ]);

  return async (from, step, tolerance, random) => {
    const start = sizedOf(from);
    const horizon = horizonOf(problem.time, from, from.t + step);
    const allowed = residualTolerance(horizon, tolerance);
    const refinement = basis.mesher.linesOf(start) ? 1 : refinementFor((from.history?.residualRate ?? 0) / allowed);
    const mesh = basis.mesher.mesh(start, { ...(await meshing(tolerance)), refinement }, random);
    const rtol = integratorOf(start.units, tolerance).rtol as number;
    const inputsAt = (t: number, theta: Float64Array, vectors: Inputs["vectors"]): Promise<Inputs> =>
      basis.withIntegrals(
        basis.inputs(mesh, { t, theta }, from.scales.current, { vectors, scalars: { step: diagonal * step } }),
        mesh,
      );
    const last = from.history ? new Float64Array(from.history.rate) : new Float64Array(fields * start.units);
    const system = await stage.assemble(await inputsAt(from.t, start.theta, { [RATE]: last }), mesh.incidence);
    const enough = (NEWTON.share * rtol) / step;
    // A network that is short of units gains nothing from a λ that suits the tolerance.
    const attainable = Math.max(allowed, Math.min(from.ratio * allowed, from.history?.residualRate ?? 0) / 4);
    const correct = ridgeSolver(
      system,
      Math.max(from.history?.relativeRate ?? Math.sqrt(system.targetSquare), 1 / span) / attainable,
      NEWTON.share * Math.min(enough, allowed),
      backend.epsilon,
    );
    if (!correct) return undefined;

    const rates = [combine(last, [1], [(await correct(system.vector, last)).change])];
    // An old measure of the contraction is trusted less with every step.
    let contraction = Math.max(from.contraction, backend.epsilon) ** 0.8;
    let [theta, converged] = [start.theta, true];
    for (let k = 1; k < a.length && converged; k++) {
      const t = from.t + step * stageTime(ESDIRK4, k);
      const known = combine(
        start.theta,
        a[k].map((weight) => step * weight),
        rates,
      );
      let rate = extrapolated(rates, k);
      converged = false;
      for (let iteration = 0, before = Number.NaN; iteration < NEWTON.iterations && !converged; iteration++) {
        const inputs = await inputsAt(t, combine(known, [diagonal * step], [rate]), { [RATE]: rate });
        const { vector, targetSquare } = await stage.project(inputs, mesh.incidence);
        const { change, size } = await correct(vector, rate);
        if (!Number.isFinite(size)) return undefined;
        rate = combine(rate, [1], [change]);
        if (iteration > 0) contraction = size / before;
        // Directions that M hardly sees converge slowly, and gain nothing that the residual would show.
        // In a linear equation, nothing else can be slow.
        const share = linear && contraction > SLOW ? SLOW : NEWTON.share;
        const isSpent = iteration > 0 && size <= share * Math.sqrt(targetSquare);
        converged = Math.min(1, contraction) * size <= enough || isSpent;
        if (iteration > 0 && contraction >= 1) break;
        before = size;
      }
      rates.push(rate);
      theta = combine(known, [diagonal * step], [rate]);
    }

    const rate = rates[rates.length - 1];
    const embedded = combine(new Float64Array(rate.length), errorWeights.slice(0, rates.length), rates);
    const inputs = await inputsAt(from.t + step, theta, { [RATE]: rate, [ERROR]: embedded });
    const results = await examine(inputs, mesh.incidence);
    const [values, rightSides, localErrors] = [0, 1, 2].map(() => results.splice(0, fields));
    const sizes = results.splice(0, terms.length);
    const norms = (arrays: Float64Array[]): number[] =>
      arrays.map((own, k) => Math.sqrt(dot(own, own)) * from.scales.current[k]);
    const scales = basis.scalesOf(
      from.t + step,
      values.map((own, k) => variationOf(own, mesh.samples.columns[WEIGHT]) * from.scales.current[k]),
      norms(rightSides),
      from.scales,
      step,
    );
    // A field that has just left zero is judged by its new size.
    const growth = scales.current.map((scale, k) => Math.max(1, scale / from.scales.current[k]));
    for (const arrays of [results, localErrors]) {
      arrays.forEach((own, e) => {
        for (let s = 0; s < own.length; s++) own[s] /= growth[equations[e].field];
      });
    }
    // In the layer after a rough start, an error has until the next saved time to be forgotten.
    const unseen = (times.find((t) => t >= from.t + step) ?? 0) - from.t - step;
    const durations = { decay: Math.max(horizon, unseen), phase: horizon, isLayer: unseen > horizon };
    const { parts, ...character } = lastingParts(mesh, fields, results, terms, sizes, durations);
    const errorSquare = durations.isLayer
      ? total(lastingParts(mesh, fields, localErrors, terms, sizes, { ...durations, phase: 0 }).parts)
      : sumOfSquares(localErrors);
    const [norm, lasting] = [Math.sqrt(sumOfSquares(results)), Math.sqrt(total(parts))];
    if (!Number.isFinite(lasting + scales.current.reduce((x, y) => x + y))) return undefined;
    return {
      units: start.units,
      theta,
      scales,
      norm,
      lasting,
      parts,
      ...character,
      points: mesh.points,
      heights: () =>
        mesh.samples.columns[WEIGHT].map(
          (weight, s) => Math.max(...values.map((own) => Math.abs(own[s]))) / weight || 0,
        ),
      gram: system.inverseBlock && (async () => system),
      error: converged
        ? errorRatio(step * Math.sqrt(errorSquare), Math.max(rtol, UNRESOLVED * step * lasting))
        : UNCONVERGED,
      relative: norm / Math.max(Math.sqrt(sumOfSquares(rightSides)), 1 / span),
      carried: {
        history: { rate: [...rate], damping: 0, relativeRate: Math.sqrt(sumOfSquares(rightSides)), residualRate: norm },
        contraction: Math.min(1, contraction || 0),
      },
    };
  };
}

/** A stage's rate, on the line through the two stages that are nearest to it in time. */
function extrapolated(rates: readonly Float64Array[], stage: number): Float64Array {
  if (rates.length === 1) return rates[0];
  const away = (k: number): number => stageTime(ESDIRK4, k) - stageTime(ESDIRK4, stage);
  const [near, far] = [...rates.keys()].sort((i, j) => Math.abs(away(i)) - Math.abs(away(j)));
  const share = away(near) / (away(near) - away(far));
  return combine(rates[near], [-share, share], [rates[near], rates[far]]);
}
