/** The main trajectory at the saved times, with its error estimate and the warning that this may bring. */
import { missedTolerance } from "../advice.ts";
import type { Sized } from "../network/network.ts";
import { rearranged } from "../network/resize.ts";
import type { Snapshot } from "../state.ts";
import type { Task } from "../strategy.ts";
import type { AdaptiveMethod } from "./defaults.ts";
import { estimateOf } from "./estimate.ts";
import { isFull } from "./lattice.ts";
import { interpolated } from "./passage.ts";
import { type Controls, sizedOf } from "./scheme.ts";
import type { AdaptiveEvent, AdaptiveState, Passage, Trajectory } from "./state.ts";

export class Rows {
  private readonly task: Task;
  private readonly method: AdaptiveMethod;

  constructor(task: Task, method: AdaptiveMethod) {
    [this.task, this.method] = [task, method];
  }

  /** Conserved integrals are restored first, and the run goes on from that. */
  async atStepEnd(state: AdaptiveState, controls: Controls): Promise<AdaptiveEvent> {
    const { t, labels } = state.main;
    const sized = sizedOf(state.main);
    const kept = await controls.scheme.conservation(sized.units)?.({ ...sized, t }, state.conserved);
    const projected = kept
      ? { ...state, conserved: kept.goals, main: { ...state.main, theta: [...kept.theta] } }
      : state;
    const event = this.row(projected, controls, { ...sizedOf(projected.main), labels, t }, estimateOf(state));
    return kept ? { ...event, snapshot: { ...event.snapshot, integrals: kept.integrals } } : event;
  }

  /** The next row that the last step passed over, or after those the changes at its end. */
  withinStep(state: AdaptiveState, passage: Passage, controls: Controls): AdaptiveEvent {
    const t = this.task.times.find((own) => own > (state.saved as number)) as number;
    if (t >= state.main.t) return { changes: passage.changes, state: { ...state, passage: null } };
    const found = interpolated(controls, passage, state.main, t);
    return this.row(state, controls, { ...found, t }, estimateOf(state) + passage.error);
  }

  private row(
    state: AdaptiveState,
    controls: Controls,
    { t, units, theta, labels }: Sized & Pick<Trajectory, "t" | "labels">,
    estimate: number,
  ): AdaptiveEvent & { snapshot: Snapshot } {
    const { tolerance, network } = this.method;
    const warned = state.estimate.warned || estimate > tolerance;
    if (warned && !state.estimate.warned) {
      const limit = isFull(controls, sizedOf(state.main)) ? network.maxUnits : undefined;
      this.task.monitor.warn(missedTolerance(this.task.problem.time, t, tolerance, limit));
    }
    const order = [...labels.keys()].sort((a, b) => labels[a] - labels[b]);
    const own = controls.scheme.networkOf(units);
    return {
      snapshot: {
        t,
        theta: rearranged({ network: own, vector: theta }, own, order),
        labels: order.map((unit) => labels[unit]),
        residual: state.main.residual,
        errorEstimate: state.saved === null ? state.estimate.fit : estimate,
      },
      state: { ...state, theta: [], saved: t, estimate: { ...state.estimate, warned } },
    };
  }
}
