/** What the solver tells a user whose run has failed or cannot be trusted. */
import { NumericalError } from "../support/errors.ts";
import type { Method } from "./method.ts";

/** An estimated relative error above this gets a warning. */
export const DOUBTFUL_ERROR = 1e-2;

const clock = (t: number): string => `t = ${Number(t.toPrecision(6))}`;
const short = (value: number): string => value.toExponential(1);

function richerNetwork({ network }: Method): string {
  if (network.frozen) return "raise network.units, or drop network.frozen";
  return network.covariance && network.covariance !== "full"
    ? "raise network.units, or choose a richer network.covariance"
    : "raise network.units";
}

export function poorFit(method: Method, error: number): string {
  const sign = method.network.nonnegative ? " A negative initial condition needs network.nonnegative: false." : "";
  return `The fit misses the initial condition by a relative error of ${short(error)}. Check that pde.initial is smooth and meets the boundary condition; otherwise ${richerNetwork(method)}, or raise fit.iterations.${sign}`;
}

export function largeResidual(method: Method, t: number, unbounded: boolean): string {
  const { sampler, integrator } = method;
  const blind = unbounded && (sampler.type === "uniform" || sampler.type === "grid");
  const samples = blind ? "use a sampler.type that follows the solution" : "raise sampler.samples";
  const steps = integrator.step ? "lower integrator.step" : "lower integrator.rtol";
  return `The residual has added up to an estimated relative error above ${DOUBTFUL_ERROR} by ${clock(t)}. To improve on that, ${richerNetwork(method)}, ${samples}, or ${steps}.`;
}

export function unverified(method: Method, error: number): string {
  const size = Number.isFinite(error) ? `the error may be about ${short(error)}` : "the error is unknown";
  return `Trial runs did not converge within the default effort: ${size}. Set network.units above ${method.network.units}, or try another network.type.`;
}

export const OPEN_WINDOW =
  "The equation is enforced only from sampler.lower to sampler.upper, with no condition at those faces, so whatever enters through them is made up and no error estimate sees it. Trust only what they cannot have reached, or state a box with its boundary data.";

export function notFinite(t: number): NumericalError {
  return new NumericalError(
    `the solution or its right-hand side is not finite at ${clock(t)}`,
    "Check that the right-hand side is defined for every value that u takes. If the scheme is unstable, try a smaller integrator.step, or integrator.type: esdirk4.",
  );
}

export function collapse({ integrator }: Method, t: number, step: number): NumericalError {
  const remedy = integrator.type === "esdirk4" ? "more network.units" : "integrator.type: esdirk4";
  return new NumericalError(
    `the step size collapsed to ${short(step)} at ${clock(t)}: the solution blows up there, or the system is too stiff or too noisy`,
    `Try ${remedy}, a larger galerkin.regularization, more sampler.samples or a larger integrator.rtol.`,
  );
}
