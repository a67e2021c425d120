/**
 * The paper's equation 14: θ⁺ = θ + h·k, where k makes the residual at θ⁺ least. Stepping θ rather than U moves
 * a packet without smearing it. Gauss-Newton starts from the previous k, so damping does not drag the motion.
 */
import { mul, scalar, sub } from "../../graph/build.ts";
import { average, combine } from "../../maths/vector.ts";
import { nextDamping } from "../damping.ts";
import { movingBlocks, RATE, totalRate } from "../galerkin/equations.ts";
import { inputsOf, type StepSamples } from "../galerkin/measure.ts";
import type { Galerkin } from "../galerkin/system.ts";
import { compileThinning } from "../galerkin/thinning.ts";
import { type LinearSystem, recentred } from "../linear/system.ts";
import type { Model } from "../model.ts";
import { compileObjective, type Objective } from "../optimizer/objective.ts";
import type { Instant } from "../sampler/sampler.ts";
import { stageSolver } from "./stage.ts";
import { midpointOf, type Stepper } from "./stepper.ts";

/** Iterations stop at a residual of this share of the change in ∂U/∂t: they would only polish the error of the step. */
const DEFECT_SHARE = 0.1;

export function backwardEulerStepper(model: Model, galerkin: Galerkin): Stepper {
  const { method } = model;
  const solveStage = stageSolver(method, galerkin.solve);
  const blocks = movingBlocks(model);
  const terms = galerkin.equations.map(({ value, rhs, weight }) => {
    const residual = sub(rhs, totalRate(value, blocks));
    // k enters the residual directly, with Jacobian ∇U, and through θ⁺, with Jacobian h·∇(residual).
    return { value: sub(value, mul(scalar("step"), residual)), residual, weight };
  });
  const objectiveFrom = compileObjective(model, terms, blocks);
  const thin = compileThinning(model);

  return async (from, step, samples) => {
    const arrival = (rate: Float64Array): Instant => ({ t: from.t + step, theta: combine(from.theta, [step], [rate]) });
    const sampled = async (): Promise<Objective> => {
      const guess = arrival(from.rate);
      const where = await thin(await samples.at(guess), guess);
      return objectiveFrom((rate) => inputsOf(where, arrival(rate), { vectors: { [RATE]: rate }, scalars: { step } }));
    };
    const objective = method.galerkin.assembly === "exact" ? fixedPoint(galerkin, samples, arrival) : await sampled();
    let [rhsSquare, change] = [0, 0];
    let retained: Float64Array | undefined;
    const linearize: Objective["linearize"] = async (rate) => {
      const system = await objective.linearize(rate);
      rhsSquare = (
        await recentred(
          system,
          rate.map((value) => -value),
        )
      ).targetSquare;
      change ||= system.targetSquare;
      retained = retainedShares(system);
      return system;
    };
    // The residual of the previous θ' is the change of ∂U/∂t over a step, twice the scheme's own defect.
    const enough = (): number => (samples.options?.subset ? 0 : DEFECT_SHARE ** 2 * change);
    const { x: rate, cost } = await solveStage(
      { ...objective, linearize },
      from.rate,
      { damping: from.damping },
      enough,
    );
    const damping = nextDamping(method, from.damping, {
      scheme: "implicit-parameters",
      residual: cost / rhsSquare || 0,
    });
    if (!Number.isFinite(cost)) return undefined;
    const { theta } = arrival(rate);
    const residual = galerkin.residualAt(midpointOf(from, theta, step), rate);
    return {
      theta,
      rate: rate.map((value, i) => value * (retained?.[i] ?? 1)),
      damping,
      relativeRate: 0,
      residualRate: 0,
      residual,
    };
  };
}

/** A parameter whose entry on M's diagonal is below this share of their mean loses this share of its rate each step. */
const FAINT = { share: 1e-7, friction: 0.1 };

/** Nothing corrects the rate of a unit that has died out. Without friction it would fly on until it overflows. */
function retainedShares({ diagonal }: LinearSystem): Float64Array {
  const faint = FAINT.share * average(diagonal);
  return diagonal.map((entry) => (entry < faint ? 1 - FAINT.friction : 1));
}

/** The closed form has no ∂f/∂θ, so its iterations are those of a fixed point: k ← M(θ⁺)⁻¹ F(θ⁺). */
function fixedPoint(galerkin: Galerkin, samples: StepSamples, arrival: (rate: Float64Array) => Instant): Objective {
  const linearize: Objective["linearize"] = async (rate) =>
    recentred(await galerkin.assemble(arrival(rate), samples, rate), rate);
  return { linearize, cost: async (rate) => (await linearize(rate)).targetSquare };
}
