/** The equation is linear, so each Gaussian of the initial mixture moves by itself. */
import { logVolumeOf } from "../../../maths/gaussian-density.ts";
import { covarianceOf, type Mixture } from "../../../maths/mixture.ts";
import { randomStream } from "../../../maths/random.ts";
import { concatenate } from "../../../maths/sample-statistics.ts";
import { combine } from "../../../maths/vector.ts";
import { Kernels } from "../../context.ts";
import { DORMAND_PRINCE, stageTime } from "../../integrator/tableaux.ts";
import type { Network } from "../../network/network.ts";
import { initialState, instantOf, type SolverState } from "../../state.ts";
import type { Task } from "../../strategy.ts";
import type { Scheme } from "../march.ts";
import type { Process } from "../process.ts";
import { compileFlow, type GaussianFlow, gaussianOf, lengthOf, type Shape } from "./flow.ts";

interface Part {
  readonly mass: number;
  readonly shape: readonly number[];
  /** The same with steps twice as long. The two differ by 2⁵ − 1 times the error of the time steps (Richardson). */
  readonly coarse: readonly number[];
  /** What the residual has added up to. */
  readonly misfit: number;
}

export interface MomentState extends SolverState {
  readonly parts: readonly Part[];
}

const { a, b, error: embedded = [], order } = DORMAND_PRINCE;
/** A value of u is the exponential of a sum of d terms, each with a few rounding errors. */
const ROUNDING = 4 * Number.EPSILON;

function parametersOf(network: Network, units: Mixture): Float64Array {
  const centre = [...units[0].mean];
  return network.guess({ units, region: { lower: centre, upper: centre } }, randomStream(0));
}

export function startMoments(t: number, network: Network, mixture: Mixture): MomentState {
  const parts = mixture.map((part) => {
    const shape = [...concatenate([part.mean, covarianceOf(part)])];
    return { mass: part.mass, shape, coarse: shape, misfit: 0 };
  });
  return { ...initialState(t, parametersOf(network, mixture), 0), parts };
}

/** The last stage serves only the error, and is left out where that is not wanted. */
async function rungeKutta(
  flow: GaussianFlow,
  t: number,
  start: Shape,
  step: number,
  stages = a.length - 1,
): Promise<{ end: Shape; error: Shape }> {
  const rates: Shape[] = [];
  const sum = (base: Shape, weights: readonly number[]): Shape =>
    combine(
      base,
      weights.slice(0, rates.length).map((weight) => step * weight),
      rates,
    );
  for (let k = 0; k < stages; k++)
    rates.push(await flow.rate(t + step * stageTime(DORMAND_PRINCE, k), sum(start, a[k])));
  return { end: sum(start, b), error: sum(new Float64Array(start.length), embedded) };
}

/** Of the whole, given each part's own relative error. */
function relativeError(mixture: Mixture, errors: readonly number[]): number {
  const logs = mixture.map((part) => Math.log(Math.abs(part.mass)) - logVolumeOf(part) / 2);
  const norms = logs.map((log) => Math.exp(log - Math.max(...logs)));
  return Math.hypot(...norms.map((norm, k) => norm * errors[k])) / Math.hypot(...norms);
}

export function momentScheme(task: Task, process: Process, network: Network, tolerance: number): Scheme<MomentState> {
  const { dimension: d, time } = task.problem;
  const kernels = new Kernels({ ...task, backend: task.backend.host ?? task.backend });
  const flow = compileFlow(kernels, process, randomStream(task.seed, "moments"));

  async function advance(t: number, part: Part, step: number, coarse: Shape): Promise<Part & { residual: number }> {
    const halfway = (await rungeKutta(flow, t, Float64Array.from(part.shape), step / 2)).end;
    const { end } = await rungeKutta(flow, t + step / 2, halfway, step / 2);
    const { residual, change, decay } = await flow.residual(t + step / 2, halfway);
    const misfit = (part.misfit + step * residual) / (1 + step * decay);
    return {
      mass: part.mass,
      shape: [...end],
      coarse: [...coarse],
      misfit,
      residual: residual / Math.hypot(residual, change),
    };
  }

  return {
    tolerance,
    order: order - 1,
    kernels,
    advice: ({ parts }) =>
      parts.some(({ misfit }) => misfit > tolerance)
        ? "The density does not stay a sum of the Gaussians that it started as. Try network.type: log-ridge."
        : "The drift amplifies small errors; a lower tolerance takes shorter steps.",
    longestStep: () => Number.POSITIVE_INFINITY,

    async attempt(state, step) {
      const coarse: { end: Shape; error: Shape }[] = [];
      for (const part of state.parts)
        coarse.push(await rungeKutta(flow, state.t, Float64Array.from(part.coarse), step, a.length));
      // Errors may add up over the whole run, so each step gets its share of the tolerance, but for rounding.
      const allowed = Math.max((tolerance * step) / (time.end - time.start), d * ROUNDING);
      const error = Math.max(...coarse.map(({ end, error }) => lengthOf(d, end, error))) / allowed;
      if (!(error <= 1)) return { error: error || Number.POSITIVE_INFINITY };

      const moved = [];
      for (const [k, part] of state.parts.entries()) moved.push(await advance(state.t, part, step, coarse[k].end));
      const shapes = moved.map(({ shape }) => Float64Array.from(shape));
      const mixture = moved.map(({ mass }, k) => gaussianOf(d, shapes[k], mass));
      const errors = moved.map(
        ({ misfit }, k) =>
          misfit + lengthOf(d, shapes[k], combine(shapes[k], [-1], [coarse[k].end])) / (2 ** order - 1),
      );
      const estimate = { ...state.estimate, error: relativeError(mixture, errors) + d * ROUNDING };
      if (!Number.isFinite(estimate.error)) return { error: Number.POSITIVE_INFINITY };
      const parts = moved.map(({ residual: _, ...part }) => part);
      const next = { ...state, theta: [...parametersOf(network, mixture)], steps: state.steps + 1, estimate, parts };
      return {
        error,
        result: {
          state: next,
          residual: relativeError(
            mixture,
            moved.map(({ residual }) => residual),
          ),
        },
      };
    },

    network: (state) => ({ theta: instantOf(state).theta, units: state.parts.length }),
    dispose: () => kernels.dispose(),
  };
}
