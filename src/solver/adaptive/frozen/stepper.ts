/**
 * ESDIRK steps on M c' = F for the coefficients c of frozen units: each stage's c' makes the residual least, as in the
 * paper's equation 14. U is linear in c, so one factorisation serves all stages of a step.
 */
import { mul, scalar, sub } from "../../../graph/build.ts";
import type { Inputs } from "../../../graph/interpret.ts";
import { combine } from "../../../maths/vector.ts";
import { RATE, totalRate } from "../../galerkin/equations.ts";
import type { Meshing } from "../../galerkin/mesh.ts";
import { errorRatio } from "../../integrator/stepper.ts";
import { ESDIRK4 } from "../../integrator/tableaux.ts";
import type { LinearSystem } from "../../linear/system.ts";
import { coefficientBlocks } from "../../network/layout.ts";
import { isLinear } from "../../structure.ts";
import { type Scheme, sizedOf } from "../scheme.ts";
import { horizonOf, residualTolerance } from "../tolerances.ts";
import type { Basis } from "./basis.ts";
import { refinementFor } from "./decay.ts";
import { createExaminer, ERROR } from "./examine.ts";
import { type RidgeSolver, ridgeSolver } from "./ridge.ts";
import { NEWTON, type StageProblem, solveStages } from "./stages.ts";

/** Shorter steps cannot mend what the units do not resolve, so a step may err by this share of that. */
const UNRESOLVED = 0.1;
/** The error reported for a step with a stage that did not converge. It halves the step. */
const UNCONVERGED = 10;

export function frozenStepper(
  basis: Basis,
  times: readonly number[],
  integratorOf: Scheme["integratorOf"],
  meshing: (tolerance: number) => Promise<Meshing>,
): Scheme["step"] {
  const { model, equations, mesher } = basis;
  const { problem, backend } = model;
  const { diagonal, error: errorWeights = [] } = ESDIRK4;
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
  const examine = createExaminer(basis, residuals, times);

  return async (from, step, tolerance, random) => {
    const { t, history, scales } = from;
    const start = sizedOf(from);
    const allowed = residualTolerance(horizonOf(problem.time, from, t + step), tolerance);
    const lastResidual = history?.residualRate ?? 0;
    const refinement = mesher.linesOf(start) ? 1 : refinementFor(lastResidual / allowed);
    const mesh = mesher.mesh(start, { ...(await meshing(tolerance)), refinement, span: [t, t + step] }, random);
    const inputsAt = (t: number, theta: Float64Array, vectors: Inputs["vectors"]): Promise<Inputs> =>
      basis.withIntegrals(
        basis.inputs(mesh, { t, theta }, scales.current, { vectors, scalars: { step: diagonal * step } }),
        mesh,
      );

    const last = history ? new Float64Array(history.rate) : new Float64Array(problem.fields.length * start.units);
    const systemAt = async (t: number, theta: Float64Array, rate: Float64Array): Promise<LinearSystem> =>
      stage.assemble(await inputsAt(t, theta, { [RATE]: rate }), mesh.incidence);
    let system = await systemAt(t, start.theta, last);
    const rtol = integratorOf(start.units, tolerance).rtol as number;
    const enough = (NEWTON.share * rtol) / step;
    // A network that is short of units gains nothing from a λ that suits the tolerance.
    const attainable = Math.max(allowed, Math.min(from.ratio * allowed, lastResidual) / 4);
    const range = Math.max(history?.relativeRate ?? Math.sqrt(system.targetSquare), 1 / span) / attainable;
    const factored = (): RidgeSolver | undefined =>
      ridgeSolver(system, range, NEWTON.share * Math.min(enough, allowed), backend.epsilon);
    const correct = factored();
    if (!correct) return undefined;
    const relinearise: StageProblem["relinearise"] = async (...at) => {
      system = await systemAt(...at);
      return factored();
    };

    const project: StageProblem["project"] = async (t, theta, rate) =>
      stage.project(await inputsAt(t, theta, { [RATE]: rate }), mesh.incidence);
    const stages = await solveStages(
      { t, step, theta: start.theta, project, correct, relinearise, enough, isLinear: linear },
      combine(last, [1], [(await correct(system.vector, last)).change]),
      // An old measure of the contraction is trusted less with every step.
      Math.max(from.contraction, backend.epsilon) ** 0.8,
    );
    if (!stages) return undefined;

    const { rates, theta, converged, contraction } = stages;
    const rate = rates[rates.length - 1];
    const embedded = combine(new Float64Array(rate.length), errorWeights.slice(0, rates.length), rates);
    const inputs = await inputsAt(t + step, theta, { [RATE]: rate, [ERROR]: embedded });
    const { errorRate, relativeRate, ...found } = await examine(inputs, mesh, from, step);
    if (![found.lasting, ...found.scales.current].every(Number.isFinite)) return undefined;
    return {
      ...found,
      units: start.units,
      theta,
      gram: system.inverseBlock && (async () => system),
      error: converged ? errorRatio(step * errorRate, Math.max(rtol, UNRESOLVED * step * found.lasting)) : UNCONVERGED,
      relative: found.norm / Math.max(relativeRate, 1 / span),
      carried: {
        history: { rate: [...rate], damping: 0, relativeRate, residualRate: found.norm },
        contraction: Math.min(1, contraction || 0),
      },
    };
  };
}
