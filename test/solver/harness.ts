/** Runs the solver on configs written as objects, on one single-threaded CPU backend. */
import { createCpuBackend } from "../../src/backend/cpu/backend.ts";
import { configFromObject } from "../../src/config/load.ts";
import { interpret } from "../../src/graph/interpret.ts";
import { randomStream } from "../../src/maths/random.ts";
import { sumOfSquares } from "../../src/maths/vector.ts";
import { equationTime, savedTimes } from "../../src/problem/clock.ts";
import { boxDomain } from "../../src/problem/domain/domain.ts";
import { resolveMethod } from "../../src/solver/defaults/resolve.ts";
import { createModel } from "../../src/solver/model.ts";
import { createNetwork } from "../../src/solver/network/create.ts";
import { inputsAt } from "../../src/solver/sampler/sampler.ts";
import { evolve, prepare } from "../../src/solver/solve.ts";

const backend = createCpuBackend({ threads: 1, blas: false });

export const UNBOUNDED = { type: "unbounded" };
export const CIRCLE = { type: "periodic", lower: 0, upper: "2*pi" };
export const box = (boundary, lower = 0, upper = 1) => ({ type: "box", lower, upper, boundary });
export const normal = (mean, variance) => ({ gaussians: [{ weight: 1, mean, variance }] });

/** What a config leaves out is a one-dimensional problem on the line, up to t = 1, with two saved intervals. */
export function load({ pde, time = { end: 1 }, ...rest }) {
  const every = (time.end - (time.start ?? 0)) / 2;
  const whole = { pde: { dimension: 1, domain: UNBOUNDED, ...pde }, time, output: { every }, ...rest };
  const { config, problem, exact } = configFromObject(whole);
  const warnings = [];
  const monitor = { progress() {}, warn: (message) => warnings.push(message), async pulse() {} };
  const context = { backend, seed: config.seed, monitor };
  return { request: config, problem, exact, warnings, context, times: savedTimes(problem.time, config.output.every) };
}

export function modelOf(config) {
  const { problem, request, context } = load(config);
  return createModel(problem, resolveMethod(problem, request), context);
}

export async function fit(config) {
  const loaded = load(config);
  return { ...loaded, ...(await prepare(loaded.problem, loaded.request, loaded.times, loaded.context)) };
}

export async function eventsFrom({ problem, method, times, context }, state) {
  const events = [];
  for await (const event of evolve(problem, method, state, times, context)) events.push(event);
  return events;
}

export async function solve(config) {
  const fitted = await fit(config);
  const events = await eventsFrom(fitted, fitted.state);
  const snapshots = events.flatMap(({ snapshot }) => snapshot ?? []);
  const network = createNetwork(fitted.problem, fitted.method.network, snapshots.at(-1).labels);
  return { ...fitted, network, events, snapshots, last: snapshots.at(-1) };
}

export const relativeGap = (found, truth) =>
  Math.sqrt(
    sumOfSquares(found.map((values, k) => values.map((value, s) => value - truth[k][s]))) / sumOfSquares(truth),
  );

/** The relative L2 error against `pde.exact`: over the domain or, where that is unbounded, from `lower` to `upper`. */
export function errorOf({ problem, method, network, exact, last }, snapshot = last, [lower, upper] = [-8, 8]) {
  const { domain, dimension: d, time } = problem;
  const region = domain.bounds ? domain : boxDomain({ lower: Array(d).fill(lower), upper: Array(d).fill(upper) });
  const points = region.sample(500, randomStream(0, "errors"));
  const inputs = inputsAt(points, { t: equationTime(time, snapshot.t), theta: snapshot.theta });
  const { outputs } = snapshot === last ? network : createNetwork(problem, method.network, snapshot.labels);
  return relativeGap(interpret(outputs, inputs), interpret(exact, inputs));
}

export const randomTheta = (network, size = 0.5) =>
  randomStream(1, "theta")
    .uniforms(network.parameterNames.length)
    .map((u) => size * (2 * u - 1));

export const valuesAt = (roots, points, theta, t = 0) => interpret(roots, inputsAt(points, { t, theta }));
