/**
 * A run to a tolerance: the main trajectory and its companion, from one saved time to the next. If the estimate is about
 * to miss the tolerance, errors that were made long ago are at fault. The run then goes back to its start with a finer
 * local tolerance, unseen, and goes on from where it was.
 */
import { randomStream } from "../../maths/random.ts";
import { legsOf } from "../../problem/legs.ts";
import type { Problem } from "../../problem/problem.ts";
import { StepControl } from "../integrator/controller.ts";
import { Memo } from "../memo.ts";
import { initialState } from "../state.ts";
import type { Task } from "../strategy.ts";
import { attemptStep } from "./attempt.ts";
import { allUnits } from "./changes.ts";
import { type AdaptiveMethod, mostScattered } from "./defaults.ts";
import { amplificationOf, estimateOf, withShorterSteps } from "./estimate.ts";
import { isCostly, nextRefinement, type Refinement } from "./feedback.ts";
import { type Fitted, fitTrajectory } from "./fit.ts";
import { frozenScheme } from "./frozen/scheme.ts";
import { GRID_CAPACITY, isFull, isOnGrid } from "./lattice.ts";
import { movingScheme } from "./moving.ts";
import { farthestTarget, passageOf } from "./passage.ts";
import { Rows } from "./rows.ts";
import { type Controls, type Scheme, sizedOf } from "./scheme.ts";
import type { AdaptiveEvent, AdaptiveState } from "./state.ts";
import { COARSER, firstShare } from "./tolerances.ts";

type Role = "main" | "companion";

/**
 * The companion passes over this many saved times at most, if its steps are that long. The fewer, the more its errors
 * are like the main ones, which is worth the time where steps are cheap.
 */
const MOST_SKIPPED = { cheap: 1, costly: 4 };
/** Of the saved times, by one step of the main trajectory. */
const MOST_PASSED = 1000;

export class Lockstep {
  private readonly task: Task;
  private readonly method: AdaptiveMethod;
  private readonly rows: Rows;
  private readonly legs: { problem: Problem; scheme: Scheme; stepControl: StepControl }[];

  constructor(task: Task, method: AdaptiveMethod) {
    [this.task, this.method] = [task, method];
    this.rows = new Rows(task, method);
    this.legs = legsOf(task.problem).map((problem) => ({
      problem,
      scheme: (method.network.frozen === "adaptive" ? frozenScheme : movingScheme)({ ...task, problem }, method),
      stepControl: new StepControl(problem),
    }));
  }

  dispose(): void {
    for (const { scheme } of this.legs) scheme.dispose();
  }

  /** The state before the first step, with the fit's error. */
  async begin(memo: Memo): Promise<AdaptiveState> {
    const refinement = { share: firstShare(this.task.problem), restarts: 0 };
    const { error, ...fitted } = await this.fitBoth(refinement, memo);
    return { ...initialState(fitted.main.t, new Float64Array(fitted.main.theta), error), ...refinement, ...fitted };
  }

  /** One step of either trajectory, or one snapshot. Undefined at the end. */
  async advance(state: AdaptiveState): Promise<AdaptiveEvent | undefined> {
    const count = (): number => this.legs.reduce((total, { scheme }) => total + scheme.assemblies(), 0);
    const before = count();
    const event = await this.next(state);
    return event && { ...event, state: { ...event.state, evaluations: state.evaluations + count() - before } };
  }

  private async next(state: AdaptiveState): Promise<AdaptiveEvent | undefined> {
    const { times } = this.task;
    const { main, companion, saved, amplifications } = state;
    const snapshot = (): Promise<AdaptiveEvent> =>
      this.rows.atStepEnd(state, this.controls(state, "main", saved ?? main.t));
    if (saved === null) return snapshot();
    if (state.passage) return this.rows.withinStep(state, state.passage, this.controls(state, "main", state.passage.t));
    const index = times.findLastIndex((t) => t <= main.t);
    if (times[index] === main.t) {
      if (amplifications.at(-1)?.t !== main.t && this.comparesAt(state, index)) {
        if (companion.t === main.t) return this.compare(state);
        const { trajectory } = await this.step(state, "companion", main.t);
        return { state: { ...state, companion: trajectory } };
      }
      if (main.t > saved) return snapshot();
    }
    return index < times.length - 1 ? this.stepMain(state, index) : undefined;
  }

  /** From the saved time at `index`, or from just after it. */
  private async stepMain(state: AdaptiveState, index: number): Promise<AdaptiveEvent> {
    const { times } = this.task;
    const { main, companion, caughtUp } = state;
    const controls = this.controls(state, "main", main.t);
    const finer = { ...state, main: withShorterSteps(main, companion, times[index + 1] - times[index]) };
    const attempt = await this.step(finer, "main", this.targetOf(finer, index));
    const { trajectory, step, changes } = attempt;
    const moved = { ...state, main: trajectory, t: Math.max(state.t, trajectory.t) };
    if (main.t < caughtUp) {
      return { changes: trajectory.t >= caughtUp ? allUnits(controls, trajectory, "birth") : [], state: moved };
    }
    if (trajectory.t <= times[index + 1]) return { step, changes, state: moved };
    const { passage, changes: births } = passageOf(controls, attempt);
    return { step, changes: births, state: { ...moved, passage } };
  }

  /**
   * A large network stops at every saved time, since its units must keep up with the solution. So does a run that has
   * used half of its tolerance, and has no room for the errors of interpolation or for a late comparison.
   */
  private targetOf(state: AdaptiveState, index: number): number {
    const { times, problem } = this.task;
    const { main, companion, caughtUp } = state;
    const { network, tolerance } = this.method;
    const hasRoom = estimateOf(state) < tolerance / 2;
    if (network.frozen !== "adaptive" || isCostly(problem, main.labels.length) || !hasRoom) return times[index + 1];
    const ahead = times.slice(index + 1, index + 1 + MOST_PASSED).filter((t) => main.t >= caughtUp || t <= caughtUp);
    return farthestTarget(this.controls(state, "main", main.t), main, companion, ahead);
  }

  private controls({ share, restarts }: Refinement, role: Role, t: number): Controls {
    const { seed, backend } = this.task;
    const { tolerance, network } = this.method;
    const isMain = role === "main";
    // At the limit too, the companion must be the coarser.
    const limited = (units: number): number => (isMain ? units : Math.ceil(0.8 * units));
    return {
      ...(this.legs.find(({ problem }) => t < problem.time.end) ?? this.legs[this.legs.length - 1]),
      tolerance: tolerance * share * (isMain ? 1 : COARSER),
      maxUnits: limited(mostScattered(this.task.problem, this.method)),
      maxGridUnits: limited(network.maxUnits),
      epsilon: backend.epsilon,
      random: (...purpose) => randomStream(seed, role, restarts, ...purpose),
    };
  }

  private async fitBoth(
    refinement: Refinement,
    memo: Memo,
  ): Promise<Pick<AdaptiveState, "main" | "companion" | "amplifications" | "caughtUp"> & { error: number }> {
    const { start } = this.task.problem.time;
    const fit = (role: Role): Promise<Fitted> =>
      memo.part(role).once((inner) => fitTrajectory(this.controls(refinement, role, start), inner));
    const [{ trajectory: main, error }, { trajectory: companion }] = [await fit("main"), await fit("companion")];
    return { main, companion, error, amplifications: [{ t: start, factor: 1 }], caughtUp: start };
  }

  private async step(state: AdaptiveState, role: Role, target: number): ReturnType<typeof attemptStep> {
    const { time } = this.task.problem;
    const attempt = await attemptStep(this.controls(state, role, state[role].t), state[role], target);
    // The motion turns round with the equation.
    const turns = time.return && attempt.step.accepted && attempt.trajectory.t === time.end;
    return turns ? { ...attempt, trajectory: { ...attempt.trajectory, stepSize: null, history: null } } : attempt;
  }

  private comparesAt(state: AdaptiveState, index: number): boolean {
    const { times, problem } = this.task;
    const { main, companion, amplifications } = state;
    const last = amplifications[amplifications.length - 1].t;
    if (companion.t > last || times[index] === problem.time.end || index === times.length - 1) return true;
    const isCheap = this.method.network.frozen && problem.dimension === 1 && !isCostly(problem, main.labels.length);
    const skipped = MOST_SKIPPED[isCheap ? "cheap" : "costly"];
    const next = this.targetOf(state, index);
    const longest = Math.max((1 + skipped) * (times[index + 1] - times[index]), 2 * (next - main.t));
    return next - last > Math.min(companion.stepSize ?? 0, longest * (1 + 1e-9));
  }

  private async compare(before: AdaptiveState): Promise<AdaptiveEvent> {
    const { main, companion } = before;
    const controls = this.controls(before, "main", before.amplifications[before.amplifications.length - 1].t);
    const distance = await controls.scheme.distance(
      main,
      companion,
      controls.tolerance,
      controls.random("distance", main.t),
    );
    const state = { ...before, amplifications: [...before.amplifications, amplificationOf(before, distance)] };
    const sized = sizedOf(main);
    const size = {
      units: sized.units / (isOnGrid(controls, sized) ? GRID_CAPACITY : 1),
      isFull: isFull(controls, sized),
    };
    const refinement = nextRefinement(this.task, state, this.method.tolerance, size);
    if (refinement.restarts === state.restarts) return { state: { ...state, ...refinement } };

    const { error, ...fitted } = await this.fitBoth(refinement, new Memo());
    const changes = main.t >= state.caughtUp ? allUnits(controls, main, "prune") : [];
    return { changes, state: { ...state, ...refinement, ...fitted, caughtUp: state.t } };
  }
}
