/** What the solver tells a user whose run has failed or cannot be trusted. */
import { userTime } from "../problem/clock.ts";
import type { TimeSpan } from "../problem/problem.ts";
import { InputError, NumericalError } from "../support/errors.ts";
import type { IntegratorSettings, Method } from "./method.ts";

/** Where no tolerance is stated, an estimated relative error above this gets a warning. */
export const DOUBTFUL_ERROR = 1e-2;

const clock = (time: TimeSpan, t: number): string => `t = ${Number(userTime(time, t).toPrecision(6))}`;
const short = (value: number): string => value.toExponential(1);

function richerNetwork({ network }: Method): string {
  if (network.type === "formula") return "give network.formula more parameters";
  if (network.frozen) return "raise network.units, or drop network.frozen";
  return network.covariance && network.covariance !== "full"
    ? "raise network.units, or choose a richer network.covariance"
    : "raise network.units";
}

export function poorFit(method: Method, error: number): string {
  const sign = method.network.nonnegative ? " A negative initial condition needs network.nonnegative: false." : "";
  return `The fit misses the initial condition by a relative error of ${short(error)}. Check that pde.initial is smooth and meets the boundary condition; otherwise ${richerNetwork(method)}, or raise fit.iterations.${sign}`;
}

export function largeResidual(method: Method, time: TimeSpan, t: number, unbounded: boolean): string {
  const { sampler, integrator } = method;
  const blind = unbounded && (sampler.type === "uniform" || sampler.type === "grid");
  const samples = blind ? "use a sampler.type that follows the solution" : "raise sampler.samples";
  const steps = integrator.step ? "lower integrator.step" : "lower integrator.rtol";
  return `The residual has added up to an estimated relative error above ${method.tolerance ?? DOUBTFUL_ERROR} by ${clock(time, t)}. To improve on that, ${richerNetwork(method)}, ${samples}, or ${steps}.`;
}

/** `limit` is the most units allowed, if the network has reached that. */
export function missedTolerance(time: TimeSpan, t: number, tolerance: number, limit?: number): string {
  const cause = limit
    ? `The network has reached network.maxUnits, ${limit}: raise that, or the tolerance.`
    : "The equation amplifies errors beyond what a finer run could make up for, or its solution is not smooth there. Trust the earlier times only.";
  return `The estimated error is above the tolerance of ${tolerance} from ${clock(time, t)} on. ${cause}`;
}

export const undefinedStart = (): InputError =>
  new InputError("the initial condition is not finite everywhere in the domain", { path: ["pde", "initial"] });

export const OPEN_WINDOW =
  "The equation is enforced only from sampler.lower to sampler.upper, with no condition at those faces, so whatever enters through them is made up and no error estimate sees it. Trust only what they cannot have reached, or state a box with its boundary data.";

export function notFinite(time: TimeSpan, t: number): NumericalError {
  return new NumericalError(
    `the solution or its right-hand side is not finite at ${clock(time, t)}`,
    "Check that the right-hand side is defined for every value that u takes. If the scheme is unstable, try a smaller integrator.step, or integrator.type: esdirk4.",
  );
}

const near = (place: readonly number[]): string => `near x = ${place.map((x) => Number(x.toPrecision(4))).join(", ")}`;

export function blowUp(time: TimeSpan, t: number, place: readonly number[]): NumericalError {
  return new NumericalError(
    `the solution blows up just after ${clock(time, t)}, ${near(place)}: it grows ever faster`,
    "If it should stay finite, check the signs in the equation, and that a term limits the growth.",
  );
}

/** `place` is where the residual is largest, in a run whose network grows as it needs to. */
export function collapse(
  { type }: IntegratorSettings,
  time: TimeSpan,
  t: number,
  step: number,
  place?: readonly number[],
): NumericalError {
  const when = `the step size collapsed to ${short(step)} at ${clock(time, t)}`;
  if (place) {
    return new NumericalError(
      `${when}, ${near(place)}: the solution blows up there, or forms a jump`,
      "If it should stay finite, check the signs in the equation. A shock needs a viscosity that spreads it; integrator.minStep forces steps through.",
    );
  }
  const remedy = type === "esdirk4" ? "a richer network" : "integrator.type: esdirk4";
  return new NumericalError(
    `${when}: the solution blows up there, or the system is too stiff or too noisy`,
    `Try ${remedy}, a larger galerkin.regularization, more sampler.samples or a larger integrator.rtol.`,
  );
}
