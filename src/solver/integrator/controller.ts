/** Step size control along one leg of a run: where a step may end, whether it stands, and when to give up. */
import type { Problem } from "../../problem/problem.ts";
import { type Features, featuresOf } from "../../problem/roughness/features.ts";
import { collapse, notFinite } from "../advice.ts";
import type { IntegratorSettings } from "../method.ts";
import type { SolverState } from "../state.ts";
import { firstStep, judge, stepToward } from "./step-size.ts";

/** As shares of the leg: a step that the clock can hardly resolve, and one that would take half a million more. */
const COLLAPSED = 1e-15;
const SHORT = { step: 2e-6, attempts: 2000 };

/** An embedded estimate is of the lower order; about this share of it is the error of the step that is kept. */
export const KEPT_ERROR = 0.2;

type Controlled = Pick<SolverState, "t" | "stepSize" | "shortSteps">;

export interface PlannedStep {
  readonly start: number;
  readonly size: number;
  readonly end: number;
  readonly wanted: number;
  /** Whether the data change their form at its start. */
  readonly switched: boolean;
}

export interface Judged extends Omit<Controlled, "t"> {
  readonly accepted: boolean;
}

export class StepControl {
  private readonly problem: Problem;
  private readonly span: number;
  private readonly features: Features;

  constructor(problem: Problem) {
    this.problem = problem;
    this.span = problem.time.end - problem.time.start;
    this.features = featuresOf(problem, "t");
  }

  /** An adaptive step never crosses a switch or a short pulse, which none of its stages might see. */
  plan(settings: IntegratorSettings, { t, stepSize }: Controlled, target: number): PlannedStep {
    const { breakpoints, switches } = this.features;
    const adaptive = settings.step === undefined;
    const after = adaptive
      ? switches.find(([before, next]) => before <= t && t < next && next < target)?.[1]
      : undefined;
    const start = after ?? t;
    const stop = (adaptive ? breakpoints.find((point) => point > start && point < target) : undefined) ?? target;
    const wanted = stepSize ?? firstStep(settings, this.span);
    const size = stepToward(stop - start, wanted);
    return { start, size, end: size === stop - start ? stop : start + size, wanted, switched: after !== undefined };
  }

  /** `error` is in units of the tolerance, and infinite for a step that failed. `place` is where the trouble is. */
  judge(
    settings: IntegratorSettings,
    from: Controlled,
    step: PlannedStep,
    error: number,
    place?: () => number[],
  ): Judged {
    const { time } = this.problem;
    const { accepted, next } = judge(settings, step.wanted, step.size, error);
    const isShort = next < SHORT.step * this.span && settings.step === undefined;
    const shortSteps = isShort ? from.shortSteps + 1 : 0;
    if (!accepted && next >= step.wanted) throw notFinite(time, from.t);
    const least = Math.max(COLLAPSED * this.span, 100 * Number.EPSILON * Math.abs(from.t));
    if ((next < least && !accepted) || shortSteps > SHORT.attempts) {
      throw Number.isFinite(error) ? collapse(settings, time, from.t, next, place?.()) : notFinite(time, from.t);
    }
    return { accepted, stepSize: accepted ? Math.max(next, least) : next, shortSteps };
  }
}
