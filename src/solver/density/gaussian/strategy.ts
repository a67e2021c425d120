/** `galerkin.assembly: moments`: one Gaussian with a full covariance for each of the initial mixture. */
import type { Problem } from "../../../problem/problem.ts";
import type { MethodRequest } from "../../../schema/method.ts";
import { DEFAULT_TOLERANCE } from "../../../support/limits.ts";
import { refuse } from "../../defaults/checks/refuse.ts";
import type { Resolved } from "../../method.ts";
import { createNetwork } from "../../network/create.ts";
import type { Strategy } from "../../strategy.ts";
import { chooseFor, MOMENT_KEYS, refuseOtherKeys, requireProcess } from "../choice.ts";
import { march } from "../march.ts";
import { type MomentState, momentScheme, startMoments } from "./scheme.ts";

const [PATH, NAME] = ["galerkin.assembly", "assembly by moments"];

function resolve(problem: Problem, request: MethodRequest): Resolved {
  requireProcess(problem, PATH, NAME);
  refuseOtherKeys(request, MOMENT_KEYS, NAME);
  const units = problem.fields[0].initialMixture?.length;
  refuse(!units, PATH, `${NAME} needs an initial condition of gaussians or of samples`);
  const network = { type: "gaussian", units, covariance: "full" } as const;
  for (const key of ["type", "units", "covariance"] as const) {
    const given = request.network?.[key] ?? network[key];
    refuse(given !== network[key], `network.${key}`, `${NAME} needs network.${key}: ${network[key]}`);
  }
  createNetwork(problem, network);
  return { tolerance: request.tolerance ?? DEFAULT_TOLERANCE, network, galerkin: { assembly: "moments" } };
}

export const GAUSSIAN_MOMENTS: Strategy = {
  accepts: (problem, request) => chooseFor(problem, request)?.way === "moments",
  resolve,
  // There is no system for a device to assemble.
  workload: (_, { tolerance = DEFAULT_TOLERANCE }) => ({ parameters: 1, samples: 1, tolerance }),

  async prepare({ problem }, request) {
    const method = resolve(problem, request);
    const network = createNetwork(problem, method.network);
    const state = startMoments(problem.time.start, network, problem.fields[0].initialMixture ?? []);
    return { method, state, fitError: 0 };
  },

  evolve(task, { network, tolerance = DEFAULT_TOLERANCE }, state) {
    const { problem } = task;
    const scheme = momentScheme(task, requireProcess(problem, PATH, NAME), createNetwork(problem, network), tolerance);
    return march(task, scheme, state as MomentState);
  },
};
