/**
 * The paper's implicit scheme: θ⁺ = θ + h·k, where k makes the residual at θ⁺ least. Stepping θ rather than U moves
 * a packet without smearing it. Gauss-Newton starts from the previous k, so damping does not drag the motion.
 */
import type { NormalEquations } from "../../backend/backend.ts";
import { mul, scalar, sub } from "../../graph/build.ts";
import { average, clamp, combine } from "../../maths/vector.ts";
import type { Model } from "../context.ts";
import { movingBlocks, RATE, totalRate } from "../galerkin/equations.ts";
import { inputsOf, type StepSamples } from "../galerkin/measure.ts";
import type { Projection } from "../galerkin/projection.ts";
import { recentred } from "../galerkin/recentre.ts";
import { compileObjective, type Objective } from "../optimizer/objective.ts";
import type { Instant } from "../sampler/sampler.ts";
import { stageSolver } from "./stage.ts";
import { midpointOf, type Stepper } from "./stepper.ts";

/**
 * λ follows the squared relative residual, which is the samples' noise: pulled toward the previous k, a step averages
 * that noise over earlier ones. The residual does not see the curvature of U along a step, hence the floor.
 */
const RATE_DAMPING = { share: 1, fall: 0.9, least: 1e-7, most: 0.1 };

export function backwardEulerStepper(model: Model, projection: Projection): Stepper {
  const { method, kernels } = model;
  const solveStage = stageSolver(method.integrator, projection.solve);
  const blocks = movingBlocks(model);
  const demands = projection.equations.map(({ value, rhs, weight }) => {
    const shortfall = sub(rhs, totalRate(value, blocks));
    // k enters the residual directly, with Jacobian ∇U, and through θ⁺, with Jacobian h·∇(residual).
    return { quantity: sub(value, mul(scalar("step"), shortfall)), shortfall, weight };
  });
  const objectiveFrom = compileObjective(kernels, demands, blocks);

  return async (from, step, samples) => {
    const arrival = (rate: Float64Array): Instant => ({ t: from.t + step, theta: combine(from.theta, [step], [rate]) });
    const sampled = async (): Promise<Objective> => {
      const where = await samples.at(arrival(from.rate));
      return objectiveFrom((rate) => inputsOf(where, arrival(rate), { vectors: { [RATE]: rate }, scalars: { step } }));
    };
    const objective = method.galerkin.assembly === "exact" ? fixedPoint(projection, samples, arrival) : await sampled();
    let rhsSquare = 0;
    let grip: Float64Array | undefined;
    const linearize: Objective["linearize"] = async (rate) => {
      const system = await objective.linearize(rate);
      rhsSquare = recentred(
        system,
        rate.map((value) => -value),
      ).targetSquare;
      grip = gripOf(system);
      return system;
    };
    const { x: rate, cost } = await solveStage({ ...objective, linearize }, from.rate, from.damping, 0);
    const suitable = Math.max((RATE_DAMPING.share * cost) / rhsSquare || 0, RATE_DAMPING.fall * from.damping);
    const damping = clamp(suitable, RATE_DAMPING.least, RATE_DAMPING.most);
    if (!Number.isFinite(cost)) return undefined;
    const { theta } = arrival(rate);
    const defect = projection.defectAt(midpointOf(from, theta, step), rate);
    return { theta, rate: rate.map((value, i) => value * (grip?.[i] ?? 1)), damping, level: 0, defect };
  };
}

/** A parameter whose entry on M's diagonal is below this share of their mean loses this share of its rate each step. */
const FAINT = { share: 1e-7, friction: 0.1 };

/** Nothing corrects the rate of a unit that has died out. Without friction it would fly on until it overflows. */
function gripOf({ matrix, vector }: NormalEquations): Float64Array {
  const diagonal = vector.map((_, i) => matrix[i * (vector.length + 1)]);
  const faint = FAINT.share * average(diagonal);
  return diagonal.map((entry) => (entry < faint ? 1 - FAINT.friction : 1));
}

/** The closed form has no ∂f/∂θ, so its iterations are those of a fixed point: k ← M(θ⁺)⁻¹ F(θ⁺). */
function fixedPoint(projection: Projection, samples: StepSamples, arrival: (rate: Float64Array) => Instant): Objective {
  const linearize: Objective["linearize"] = async (rate) =>
    recentred(await projection.assemble(arrival(rate), samples, rate), rate);
  return { linearize, cost: async (rate) => (await linearize(rate)).targetSquare };
}
