/** One pass from the start to the end on samples that follow the focus, with units added as the residual asks. */
import { sumOfSquares } from "../../maths/vector.ts";
import { featureDampingAfter } from "../damping.ts";
import type { Estimator } from "../estimate/accumulate.ts";
import { samplesOf } from "../galerkin/measure.ts";
import type { Galerkin, Residual } from "../galerkin/system.ts";
import { March } from "../march.ts";
import type { Resolved } from "../method.ts";
import { createModel, type Model } from "../model.ts";
import { instantOf, type SolverEvent } from "../state.ts";
import type { Task } from "../strategy.ts";
import type { Cloud } from "./cloud.ts";
import { grown, judgeGrowth } from "./growth.ts";
import { methodAt } from "./method.ts";
import { withoutRate, withTrustRegion } from "./regularization.ts";
import type { FocusState } from "./state.ts";
import { extended } from "./trajectory.ts";

export interface FocusEvent extends SolverEvent {
  readonly state: FocusState;
}

/** The part of a pass in which the network has one size. */
class Stretch {
  readonly model: Model;
  private readonly cloud: Cloud;
  private readonly march: March;
  /** Of the step that was accepted last. */
  private latest?: { readonly residualOn: Residual; readonly size: number };
  private featureDamping = 0;

  constructor(task: Task, resolved: Resolved, cloud: Cloud, units: number) {
    this.model = createModel(task.problem, methodAt(task.problem, resolved, units), task);
    this.cloud = cloud;
    const sampler = cloud.sampler(this.model.method.sampler.samples);
    const own = {
      sampler,
      estimator: (galerkin: Galerkin) => this.estimator(galerkin),
      regularized: (solve: Galerkin["solve"]): Galerkin["solve"] => {
        const regularized = withTrustRegion(this.model.network, solve);
        return (system, regularization) =>
          regularized(system, { ...regularization, featureDamping: this.featureDamping });
      },
    };
    this.march = new March(this.model, own);
  }

  async advance(before: FocusState, target: number): Promise<FocusEvent> {
    const { problem } = this.model;
    this.featureDamping = featureDampingAfter(before.relativeResidual);
    const event = (await this.march.advance(withoutRate(this.model.network, before), target)) as FocusEvent;
    if (!event.step?.accepted || !this.latest) return event;
    const { t } = event.state;
    const state = {
      ...event.state,
      trajectory: extended(before.trajectory, event.state, problem.time),
      residualIntegral: before.residualIntegral + event.step.step * (this.latest.size || 0),
    };
    const { growth, added } = judgeGrowth(this.model, state, this.latest.size);
    if (added === 0) return { ...event, state: { ...state, growth } };
    const points = this.cloud.allPoints(t);
    const [residual] = await this.latest.residualOn(samplesOf(this.model, points, []));
    const larger = grown(this.model, { ...state, growth }, added, { points, residual });
    if (larger.units === state.units) return { ...event, state: larger };
    const changes = Array.from({ length: added }, (_, k) => ({
      t,
      kind: "birth" as const,
      label: state.units + k + 1,
    }));
    return { ...event, changes, state: larger };
  }

  /** Along the paths an error is only averaged, so over the samples the residual's integral bounds it. */
  private estimator(galerkin: Galerkin): Estimator {
    const norm = (arrays: readonly Float64Array[]): number => Math.sqrt(sumOfSquares(arrays));
    return async (state, residualOn) => {
      const { t, estimate } = state;
      const samples = samplesOf(this.model, this.cloud.testPoints((t + estimate.t) / 2), []);
      const size = norm(await residualOn(samples));
      const solution = galerkin.sizeOf(await galerkin.values(instantOf(state), samples), samples);
      // No relative error exists while the solution is zero, or on a path that has left the region where f is defined.
      const growth = Number.isFinite(size / solution.norm) ? size / solution.norm : estimate.growth;
      const error = Math.min(estimate.error + (t - estimate.t) * growth, Number.MAX_VALUE);
      this.latest = { residualOn, size };
      const relativeResidual = size / norm(await galerkin.rightSides(instantOf(state), samples)) || 0;
      return {
        residual: relativeResidual,
        state: {
          ...state,
          relativeResidual,
          peak: Math.max(state.peak, solution.peak),
          estimate: { ...estimate, t, error, growth },
        },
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
  let stretch = new Stretch(task, resolved, cloud, state.units);
  try {
    for (const target of task.times.filter((t) => t >= start.t && t !== start.saved)) {
      while (state.saved !== target) {
        const event = await stretch.advance(state, target);
        if (event.state.units !== state.units) {
          stretch.model.kernels.dispose();
          stretch = new Stretch(task, resolved, cloud, event.state.units);
        }
        const labels = resolved.network.units === undefined && Array.from({ length: state.units }, (_, k) => k + 1);
        state = event.state;
        yield event.snapshot && labels ? { ...event, snapshot: { ...event.snapshot, labels } } : event;
      }
    }
  } finally {
    stretch.model.kernels.dispose();
  }
}
