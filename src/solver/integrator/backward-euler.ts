/**
 * The paper's implicit scheme: θ⁺ = θ + h·k, where k makes the residual at θ⁺ least. Stepping θ rather than U moves
 * a packet without smearing it. Gauss-Newton starts from the previous k, so damping does not drag the motion.
 */
import { mul, scalar, sub } from "../../graph/build.ts";
import { combine } from "../../maths/vector.ts";
import type { Model } from "../context.ts";
import { movingBlocks, RATE, totalRate } from "../galerkin/equations.ts";
import { inputsOf } from "../galerkin/measure.ts";
import type { Projection } from "../galerkin/projection.ts";
import { adam } from "../optimizer/adam.ts";
import { compileObjective } from "../optimizer/objective.ts";
import { solveStage } from "./stage.ts";
import { midpointOf, type Stepper } from "./stepper.ts";

const KEEP = 1;

export function backwardEulerStepper(model: Model, projection: Projection): Stepper {
  const { solver, iterations, learningRate } = model.method.integrator;
  const blocks = movingBlocks(model);
  const demands = projection.equations.map(({ value, rhs, weight }) => {
    const shortfall = sub(rhs, totalRate(value, blocks));
    // k enters the residual directly, with Jacobian ∇U, and through θ⁺, with Jacobian h·∇(residual).
    return { quantity: sub(value, mul(scalar("step"), shortfall)), shortfall, weight };
  });
  const objectiveFrom = compileObjective(model.kernels, demands, blocks);

  return async (from, step, samples) => {
    const arrival = (rate: Float64Array) => ({ t: from.t + step, theta: combine(from.theta, [step], [rate]) });
    const where = await samples.at(arrival(from.rate));
    const objective = objectiveFrom((rate) =>
      inputsOf(where, arrival(rate), { vectors: { [RATE]: rate }, scalars: { step } }),
    );
    let stage: { x: Float64Array; cost: number; damping: number };
    if (solver === "adam") {
      const x = await adam(objective, from.rate, {
        iterations: iterations as number,
        learningRate: learningRate as number,
      });
      stage = { x, cost: await objective.cost(x), damping: from.damping };
    } else {
      stage = await solveStage(
        objective,
        from.rate.map((v) => v * KEEP),
        projection.solve,
        from.damping,
        0,
      );
    }
    if (!Number.isFinite(stage.cost)) return undefined;
    const { theta } = arrival(stage.x);
    return { theta, rate: stage.x, damping: stage.damping, tangent: midpointOf(from, theta, step, stage.x) };
  };
}
