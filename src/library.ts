/** The solver for programs: a config goes in and snapshots come out, with no files and nothing printed. */
import { openBackend } from "./backend/select.ts";
import { configFromObject, parseConfig } from "./config/load.ts";
import { interpret } from "./graph/interpret.ts";
import { savedTimes } from "./problem/clock.ts";
import type { Problem } from "./problem/problem.ts";
import { solutionInputs } from "./run/evaluate.ts";
import { explained, planOf } from "./run/plan.ts";
import { createNetwork } from "./solver/network/create.ts";
import type { Network } from "./solver/network/network.ts";
import { evolve, prepare, workloadOf } from "./solver/solve.ts";
import type { Snapshot as SolverSnapshot } from "./solver/state.ts";
import { InputError } from "./support/errors.ts";
import { createMonitor } from "./support/monitor.ts";

export interface SolveOptions {
  /** One of the config's `variants`. */
  readonly variant?: string;
  /** CPU threads. Default: all that the process is allowed. */
  readonly threads?: number;
  /** Ends the iteration by throwing the signal's reason. */
  readonly signal?: AbortSignal;
  /** Gets each reason to doubt the result. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
}

/** The solution at a saved time. It stays usable after the iteration has moved on or ended. */
export interface Snapshot {
  readonly t: number;
  /** The network's parameters, in the order of parameters.csv. */
  readonly parameters: Float64Array;
  /** How far the network's motion is from the equation's, relative to the latter. */
  readonly residual: number;
  /** The relative error that the fit and the residuals so far add up to. */
  readonly errorEstimate: number;
  /**
   * The solution at each point. A point is a list of its coordinates or, in one dimension, a number.
   * A system needs the name of a `field`.
   */
  evaluate(points: ArrayLike<number | ArrayLike<number>>, field?: string): Float64Array;
}

/** The interpreter holds every intermediate value, so it is given a block of points at a time. */
const BLOCK_POINTS = 256;

function columnsOf(points: Parameters<Snapshot["evaluate"]>[0], dimension: number): Float64Array[] {
  const columns = Array.from({ length: dimension }, () => new Float64Array(points.length));
  for (let index = 0; index < points.length; index++) {
    const given = points[index];
    const point = typeof given === "number" ? [given] : Array.from(given ?? []);
    if (point.length !== dimension || !point.every(Number.isFinite)) {
      throw new InputError(`point ${index} must be a list of finite numbers, of length ${dimension}`);
    }
    for (const [axis, column] of columns.entries()) column[index] = point[axis];
  }
  return columns;
}

function fieldIndex({ fields }: Problem, name: string | undefined): number {
  const names = fields.map((field) => field.name);
  const index = name === undefined && names.length === 1 ? 0 : names.indexOf(name ?? "");
  if (index < 0) throw new InputError(`the field to evaluate must be one of: ${names.join(", ")}`);
  return index;
}

function publish({ t, theta, residual, errorEstimate }: SolverSnapshot, problem: Problem, network: Network): Snapshot {
  const own = theta.slice();
  const evaluate: Snapshot["evaluate"] = (points, field) => {
    const output = network.outputs[fieldIndex(problem, field)];
    const columns = columnsOf(points, problem.dimension);
    const values = new Float64Array(points.length);
    for (let start = 0; start < values.length; start += BLOCK_POINTS) {
      const block = columns.map((column) => column.subarray(start, start + BLOCK_POINTS));
      values.set(interpret([output], solutionInputs(problem, t, own, block))[0], start);
    }
    return values;
  };
  return { t, parameters: theta.slice(), residual, errorEstimate, evaluate };
}

/**
 * Solves a config, given as an object or as YAML text, and yields the solution at each saved time.
 * Throws `InputError` for a config that cannot be used, and `NumericalError` if the computation cannot go on.
 */
export async function* solve(config: string | object, options: SolveOptions = {}): AsyncGenerator<Snapshot, void> {
  const { variant, threads, signal, onWarning = (message) => process.emitWarning(message, "NgalWarning") } = options;
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1)) {
    throw new InputError("threads must be a whole number, 1 or more");
  }
  signal?.throwIfAborted();
  const loaded =
    typeof config === "string" ? parseConfig(config, "config", { variant }) : configFromObject(config, { variant });
  const { problem, config: settings } = loaded;
  const workload = workloadOf(problem, planOf(loaded).method);
  const { backend } = await openBackend({ name: settings.backend, threads, workload });
  try {
    const context = { backend, seed: settings.seed, monitor: createMonitor({ signal, onWarning }) };
    const times = savedTimes(problem.time, settings.output.every);
    const { method, state, events } = await prepare(problem, settings, times, context);
    const network = createNetwork(problem, method.network);
    for await (const { snapshot } of events ?? evolve(problem, method, state, times, context)) {
      await context.monitor.pulse();
      if (snapshot) yield publish(snapshot, problem, network);
    }
  } catch (error) {
    throw explained(loaded, error);
  } finally {
    await backend.dispose();
  }
}
