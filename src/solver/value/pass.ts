/** One pass from the start to the end on samples that follow the focus, with units added as the residual asks. */
import { randomStream } from "../../maths/random.ts";
import { sumOfSquares } from "../../maths/vector.ts";
import type { Estimator } from "../estimate/accumulate.ts";
import { samplesOf } from "../galerkin/measure.ts";
import type { Galerkin, Residual } from "../galerkin/system.ts";
import { March } from "../march.ts";
import type { Resolved } from "../method.ts";
import { createModel, type Model } from "../model.ts";
import { createNetwork } from "../network/create.ts";
import type { DerivedNetwork } from "../network/derived/derived.ts";
import { instantOf, type SolverEvent } from "../state.ts";
import type { Task } from "../strategy.ts";
import type { Cloud } from "./cloud.ts";
import { judgeGrowth } from "./growth.ts";
import { methodAt } from "./method.ts";
import { aimUnits, embed, withTrustRegion } from "./ridges.ts";
import type { FocusState } from "./state.ts";
import { extended } from "./trajectory.ts";

export interface FocusEvent extends SolverEvent {
  readonly state: FocusState;
}

/** A network of one size, on its way. */
class Stage {
  readonly model: Model;
  private readonly cloud: Cloud;
  private readonly march: March;
  /** Of the step that was accepted last. */
  private latest?: { readonly residualOn: Residual; readonly size: number };

  constructor(task: Task, resolved: Resolved, cloud: Cloud, units: number) {
    this.model = createModel(task.problem, methodAt(task.problem, resolved, units), task);
    this.cloud = cloud;
    const sampler = cloud.sampler(this.model.method.sampler.samples);
    const own = {
      sampler,
      estimator: (galerkin: Galerkin) => this.estimator(galerkin),
      restrained: (solve: Galerkin["solve"]) => withTrustRegion(this.model.network, solve),
    };
    this.march = new March(this.model, own);
  }

  async advance(before: FocusState, target: number): Promise<FocusEvent> {
    const { problem } = this.model;
    const event = (await this.march.advance(before, target)) as FocusEvent;
    if (!event.step?.accepted || !this.latest) return event;
    const { t } = event.state;
    const state = {
      ...event.state,
      trajectory: extended(before.trajectory, event.state, problem.time),
      residualIntegral: before.residualIntegral + event.step.step * this.latest.size,
    };
    const { growth, added } = judgeGrowth(this.model, state, this.latest.size);
    if (added === 0) return { ...event, state: { ...state, growth } };
    const changes = Array.from({ length: added }, (_, k) => ({
      t,
      kind: "birth" as const,
      label: state.units + k + 1,
    }));
    return { ...event, changes, state: await this.grown({ ...state, growth }, added, this.latest.residualOn) };
  }

  private async grown(state: FocusState, added: number, residualOn: Residual): Promise<FocusState> {
    const { problem, method, network, seed } = this.model;
    const units = state.units + added;
    const larger = createNetwork(problem, { ...method.network, units }) as DerivedNetwork;
    const points = this.cloud.allPoints(state.t);
    const [residual] = await residualOn(samplesOf(this.model, points, []));
    const births = aimUnits(larger, state.units, { points, residual }, randomStream(seed, "units", units));
    const carry = (theta: readonly number[]): number[] => embed(network, larger, theta, births);
    const { history, theta, trajectory } = state;
    return {
      ...state,
      units,
      theta: carry(theta),
      trajectory: trajectory.map((corner) => ({ t: corner.t, theta: carry(corner.theta) })),
      history: history && {
        ...history,
        rate: embed(
          network,
          larger,
          history.rate,
          births.map(() => 0),
        ),
      },
    };
  }

  /** Over the samples that follow the focus the equation never magnifies an error, so the residual's integral bounds it. */
  private estimator(galerkin: Galerkin): Estimator {
    const norm = (arrays: readonly Float64Array[]): number => Math.sqrt(sumOfSquares(arrays));
    return async (state, residualOn) => {
      const { t, estimate } = state;
      const samples = samplesOf(this.model, this.cloud.testPoints((t + estimate.t) / 2), []);
      const size = norm(await residualOn(samples));
      const solution = galerkin.sizeOf(await galerkin.values(instantOf(state), samples), samples);
      const growth = solution.norm > 0 ? size / solution.norm : 0;
      const error = Math.min(estimate.error + (t - estimate.t) * growth, Number.MAX_VALUE) || 0;
      this.latest = { residualOn, size };
      return {
        residual: size / norm(await galerkin.rightSides(instantOf(state), samples)) || 0,
        state: { ...state, peak: Math.max(state.peak, solution.peak), estimate: { ...estimate, t, error, growth } },
      };
    };
  }
}

export async function* pass(
  task: Task,
  resolved: Resolved,
  cloud: Cloud,
  start: FocusState,
): AsyncGenerator<FocusEvent> {
  let state = start;
  let stage = new Stage(task, resolved, cloud, state.units);
  try {
    for (const target of task.times.filter((t) => t >= start.t && t !== start.saved)) {
      while (state.saved !== target) {
        const event = await stage.advance(state, target);
        if (event.state.units !== state.units) {
          stage.model.kernels.dispose();
          stage = new Stage(task, resolved, cloud, event.state.units);
        }
        const labels = resolved.network.units === undefined && Array.from({ length: state.units }, (_, k) => k + 1);
        state = event.state;
        yield event.snapshot && labels ? { ...event, snapshot: { ...event.snapshot, labels } } : event;
      }
    }
  } finally {
    stage.model.kernels.dispose();
  }
}
