/** When a derived network gains ridge units. */
import { randomStream } from "../../maths/random.ts";
import { clamp } from "../../maths/vector.ts";
import type { Problem } from "../../problem/problem.ts";
import type { NetworkChoice } from "../method.ts";
import type { Model } from "../model.ts";
import { derivedNetwork } from "../network/derived/derived.ts";
import { aimUnits, type Evidence } from "./ridges.ts";
import type { FocusState, Growth } from "./state.ts";

/** Beyond this, the samples that a step needs no longer fit the default effort. */
const MOST_PARAMETERS = 900;
const MOST_UNITS = 40;
const FEWEST_ADDED = 4;
/** The share of the residual's budget that is spent first. A large residual may be brief, as at a kink. */
const PATIENCE = 0.1;
/** Units that left more than this share of the residual did not help, and none follow for a share of the span. */
const UNHELPFUL = { residual: 0.9, pause: 0.25 };
/** None are added, and for a shorter while, if their directions hold less of the squared residual than this. */
const UNPROMISING = { gain: 0.05, pause: 0.1 };

const paused = ({ time }: Problem, { growth, t }: FocusState, share: number): Growth | null =>
  growth && { ...growth, before: null, t: t + share * (time.end - time.start) };

export function mostUnits(problem: Problem, settings: NetworkChoice): number {
  const { parameterNames, inputs } = derivedNetwork(problem, { ...settings, units: 0 });
  const affordable = Math.floor((MOST_PARAMETERS - parameterNames.length) / (inputs.length + 2));
  return settings.maxUnits ?? clamp(affordable, 0, MOST_UNITS);
}

/** After a step whose residual had this root mean square. */
export function judgeGrowth(
  { problem, method }: Model,
  state: FocusState,
  residual: number,
): { growth: Growth | null; added: number } {
  const { growth, units, steps, t, residualIntegral } = state;
  if (!growth || steps < growth.step || t < growth.t) return { growth, added: 0 };
  const { start, end } = problem.time;
  if (growth.before !== null && residual > UNHELPFUL.residual * growth.before) {
    return { growth: paused(problem, state, UNHELPFUL.pause), added: 0 };
  }
  const isDue = residual > growth.allowed && residualIntegral > PATIENCE * growth.allowed * (end - start) && t < end;
  const wanted = isDue ? Math.max(FEWEST_ADDED, Math.ceil(units / 2)) : 0;
  const added = wanted && Math.min(wanted, mostUnits(problem, method.network) - units);
  return { growth: { ...growth, before: added > 0 ? residual : null, step: steps + 1 }, added };
}

/** The same state in a network with more units, if they promise enough. */
export function grown(
  { problem, method, network, seed }: Model,
  state: FocusState,
  added: number,
  evidence: Evidence,
): FocusState {
  const units = state.units + added;
  const larger = derivedNetwork(problem, { ...method.network, units });
  const { theta: births, gain } = aimUnits(
    larger,
    larger.start,
    state.units,
    evidence,
    randomStream(seed, "units", units),
  );
  if (!(gain > UNPROMISING.gain)) return { ...state, growth: paused(problem, state, UNPROMISING.pause) };
  const places = new Map(network.parameterNames.map((name, i) => [name, i]));
  const carried = (values: readonly number[], others: Float64Array): number[] =>
    larger.parameterNames.map((name, i) => values[places.get(name) ?? -1] ?? others[i]);
  const { history, theta, trajectory } = state;
  return {
    ...state,
    units,
    // Short steps let more units follow before much error has gathered.
    stepSize: state.stepSize && state.stepSize / 4,
    theta: carried(theta, births),
    trajectory: trajectory.map((knot) => ({ t: knot.t, theta: carried(knot.theta, births) })),
    history: history && { ...history, rate: carried(history.rate, new Float64Array(births.length)) },
  };
}
