/** A log-ridge network on the paths of the process. */
import { clamp } from "../../../maths/vector.ts";
import type { Problem } from "../../../problem/problem.ts";
import type { MethodRequest } from "../../../schema/method.ts";
import { DEFAULT_TOLERANCE } from "../../../support/limits.ts";
import { refuse } from "../../defaults/checks/refuse.ts";
import type { Resolved } from "../../method.ts";
import { createNetwork } from "../../network/create.ts";
import { fittedSize, pack, unpack } from "../../network/ridge-density.ts";
import { padded } from "../../network/ridge-network.ts";
import { instantOf } from "../../state.ts";
import type { Strategy, Task } from "../../strategy.ts";
import { chooseFor, LOG_KEYS, refuseOtherKeys, requireProcess } from "../choice.ts";
import { march, type Scheme } from "../march.ts";
import { isPositive } from "../positive.ts";
import { AIM } from "./fit.ts";
import { LogModel, type LogSettings } from "./model.ts";
import { fittedPaths } from "./resize.ts";
import { startLog } from "./start.ts";
import type { LogState } from "./state.ts";
import { attemptStep } from "./step.ts";
import { TEST_PATHS } from "./weights.ts";

const DEFAULT_MAX_UNITS = 40;
/** Coordinates of all paths together: by default, and at most. They are part of every checkpoint. */
const ENSEMBLE = { usual: 1_200_000, most: 20_000_000 };
/**
 * Past this product of the decay rate and the step, the weights overstate the error in proportion. Steps may be longer,
 * by up to `slack` times, while the error is small enough to bear that. It never asks for more than so many `steps`.
 */
const STIFFEST = { usual: 2, slack: 4, steps: 1000 };

function settingsOf({ dimension: d }: Problem, request: MethodRequest): LogSettings {
  const { tolerance = DEFAULT_TOLERANCE, network, sampler } = request;
  const maxUnits = network?.units ?? network?.maxUnits ?? DEFAULT_MAX_UNITS;
  const needed = TEST_PATHS + fittedPaths(d, maxUnits, Number.POSITIVE_INFINITY);
  // So many give the covariance to about half the tolerance.
  const wanted = clamp((d + 1) / tolerance ** 2, needed, Math.max(needed, ENSEMBLE.usual / d));
  return { tolerance, maxUnits, paths: sampler?.samples ?? 1000 * Math.ceil(wanted / 1000) };
}

function resolve(problem: Problem, request: MethodRequest): Resolved {
  const { dimension: d, fields } = problem;
  const path = request.network?.type ? "network.type" : "sampler.type";
  requireProcess(problem, path, "a log-ridge network");
  const hint = "Use network.type: gaussian, or state the density by exp, as gaussians or as samples.";
  refuse(
    !isPositive(fields[0]),
    path,
    "a log-ridge network needs an initial density that is positive everywhere",
    hint,
  );
  refuseOtherKeys(request, LOG_KEYS, "a log-ridge network");
  const { type = "paths" } = request.sampler ?? {};
  refuse(type !== "paths", "sampler.type", "a log-ridge network is fitted on paths", "set sampler.type: paths");
  const { units, maxUnits: limit } = request.network ?? {};
  refuse(units && limit, "network.maxUnits", "cannot be given together with network.units");

  const { tolerance, maxUnits, paths } = settingsOf(problem, request);
  createNetwork(problem, { type: "log-ridge", units: maxUnits });
  const [least, most] = [TEST_PATHS + 4 * fittedSize(d, maxUnits), Math.floor(ENSEMBLE.most / d)];
  refuse(
    paths < least,
    "sampler.samples",
    `${maxUnits} units need at least ${least} paths`,
    "raise it, or lower network.maxUnits",
  );
  refuse(paths > most, "sampler.samples", `at most ${most} paths fit into a checkpoint`);
  const size = units ? { units } : { maxUnits };
  return { tolerance, network: { type: "log-ridge", ...size }, sampler: { type: "paths", samples: paths } };
}

const modelOf = (task: Task, method: Resolved): LogModel =>
  new LogModel(
    task,
    requireProcess(task.problem, "network.type", "a log-ridge network"),
    settingsOf(task.problem, method),
  );

function schemeOf(model: LogModel, { network: { units: fixed } }: Resolved): Scheme<LogState> {
  const { d, settings, tally } = model;
  const { time } = model.task.problem;
  return {
    tolerance: settings.tolerance,
    order: 3,
    kernels: tally,
    advice: ({ labels }) =>
      `${labels.length < settings.maxUnits ? "Further units would not help: the density may not be a function of a few directions at a time. Try network.type: gaussian" : `Raise network.${fixed ? "units" : "maxUnits"}`}. The mean and covariance come from the paths, and do not share this error.`,
    longestStep({ decayRate, estimate }) {
      const slack = clamp((AIM * settings.tolerance) / estimate.error, 1, STIFFEST.slack);
      return Math.max((STIFFEST.usual * slack) / decayRate, (time.end - time.start) / STIFFEST.steps);
    },
    attempt: (state, step) => attemptStep(model, state, step),
    network(state) {
      const density = unpack(d, instantOf(state).theta);
      const labels = state.labels.toSorted((a, b) => a - b);
      const units = labels.map((label) => density.units[state.labels.indexOf(label)]);
      if (fixed) return { theta: pack(padded({ ...density, units }, fixed)), units: fixed };
      return { theta: pack({ ...density, units }), labels, units: labels.length };
    },
    dispose: () => model.dispose(),
  };
}

export const LOG_RIDGE: Strategy = {
  accepts: (problem, request) => chooseFor(problem, request)?.way === "log-ridge",
  resolve,

  workload(problem, method) {
    const { tolerance, maxUnits, paths } = settingsOf(problem, method);
    const { dimension: d } = problem;
    return { parameters: fittedSize(d, maxUnits), samples: fittedPaths(d, maxUnits, paths), tolerance };
  },

  async prepare(task, request, memo) {
    const method = resolve(task.problem, request);
    const model = modelOf(task, method);
    try {
      const state = await startLog(model, memo);
      return { method, state, fitError: state.estimate.error };
    } finally {
      model.dispose();
    }
  },

  evolve: (task, method, state) => march(task, schemeOf(modelOf(task, method), method), state as LogState),
};
