/** Which network a density gets, and why. */
import type { Problem } from "../../problem/problem.ts";
import type { MethodRequest } from "../../schema/method.ts";
import { InputError } from "../../support/errors.ts";
import { refuse } from "../defaults/checks/refuse.ts";
import { isPositive } from "./positive.ts";
import { isAffine, type Process, processOf } from "./process.ts";

/** Below, Gaussians can tile a density, and follow a curved one best. Above, a quadratic's d²/2 terms cost too much. */
const LOG_DIMENSIONS = { least: 4, most: 50 };

export interface Choice {
  /** A mixture is left to the strategies for all equations. */
  readonly way: "log-ridge" | "moments" | "mixture";
  /** Absent if the config made the choice. */
  readonly reason?: string;
}

const keysOf = (request: MethodRequest): string[] =>
  (["network", "fit", "sampler", "galerkin", "integrator"] as const).flatMap((section) =>
    Object.keys(request[section] ?? {}).map((key) => `${section}.${key}`),
  );

export const MOMENT_KEYS = [
  "network.type",
  "network.units",
  "network.maxUnits",
  "network.covariance",
  "galerkin.assembly",
];
export const LOG_KEYS = ["network.type", "network.units", "network.maxUnits", "sampler.type", "sampler.samples"];

/** Undefined if the problem is not one for a density, or the config has settled on another method. */
export function chooseFor(problem: Problem, request: MethodRequest): Choice | undefined {
  const { network = {}, sampler = {}, galerkin = {} } = request;
  if (network.type === "log-ridge") return { way: "log-ridge" };
  if (galerkin.assembly === "moments") return { way: "moments" };
  if (sampler.type === "paths") return network.type ? undefined : { way: "log-ridge" };
  const keys = keysOf(request);
  const within = (allowed: readonly string[]): boolean => keys.every((key) => allowed.includes(key));

  const { dimension: d, fields, form } = problem;
  const process = form.type === "fokker-planck" || d >= LOG_DIMENSIONS.least ? processOf(problem) : undefined;
  if (!process) return undefined;
  const parts = fields[0].initialMixture?.length;
  const { type = "gaussian", units, maxUnits = Number.POSITIVE_INFINITY, covariance = units ? "" : "full" } = network;
  const allowsMoments =
    parts &&
    within(MOMENT_KEYS) &&
    !galerkin.assembly &&
    type === "gaussian" &&
    covariance === "full" &&
    (units ?? parts) === parts &&
    parts <= maxUnits;
  if (allowsMoments && isAffine(process)) {
    return {
      way: "moments",
      reason: "The drift is affine, so each Gaussian stays one: only means and covariances are solved for.",
    };
  }
  if (allowsMoments && d > LOG_DIMENSIONS.most) {
    const reason = `Above ${LOG_DIMENSIONS.most} dimensions a log-ridge network takes long, so each Gaussian is kept one, with a full covariance.`;
    return { way: "moments", reason };
  }
  if (!within(["network.maxUnits"])) return undefined;
  const obstacle = obstacleToLog(problem, process);
  if (obstacle) return { way: "mixture", reason: `The network is a sum of Gaussians, because ${obstacle}.` };
  const reason = `The network is log-ridge, because the drift is not affine: in ${d} dimensions a sum of Gaussians would need a unit for every combination of the directions that it bends.`;
  return { way: "log-ridge", reason };
}

function obstacleToLog({ dimension: d, fields }: Problem, process: Process): string | undefined {
  if (d < LOG_DIMENSIONS.least)
    return `in up to ${LOG_DIMENSIONS.least - 1} dimensions those follow a curved density best`;
  if (isAffine(process)) return "an affine drift keeps a Gaussian one";
  if (d > LOG_DIMENSIONS.most) return `above ${LOG_DIMENSIONS.most} dimensions a log-ridge network takes long`;
  return isPositive(fields[0])
    ? undefined
    : "the initial condition may not be positive everywhere, and then has no logarithm";
}

/** What a run says of the choice, given the method that it ended up with. */
export function notesOn(problem: Problem, request: MethodRequest, method: MethodRequest): string[] {
  const { way, reason } = chooseFor(problem, request) ?? {};
  return reason && (way !== "mixture" || method.network?.type === "gaussian") ? [reason] : [];
}

export function requireProcess(problem: Problem, path: string, user: string): Process {
  const process = processOf(problem);
  if (process) return process;
  throw new InputError(`${user} needs a Fokker-Planck equation on an unbounded domain`, {
    path: path.split("."),
    hint: "State it by drift and diffusion, forward in time, with a diffusion that does not vary in space, no integral() and nothing conserved but the mass.",
  });
}

export function refuseOtherKeys(request: MethodRequest, allowed: readonly string[], user: string): void {
  for (const key of keysOf(request)) {
    refuse(!allowed.includes(key), key, `${key} does not apply to ${user}`, "remove it: the tolerance decides");
  }
}
