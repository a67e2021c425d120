/** The solver for programs: a config goes in and snapshots come out, with no files and nothing printed. */
import { openBackend } from "./backend/select.ts";
import { configFromObject, parseConfig } from "./config/load.ts";
import { emptyOutside, type Graphs, type Instant, inputsOf } from "./diagnostics/network-graphs.ts";
import { createPieces, type Pieces, place } from "./diagnostics/pieces.ts";
import { createRangeCheck } from "./diagnostics/table-ranges.ts";
import { interpret } from "./graph/interpret.ts";
import type { Node } from "./graph/node.ts";
import { clamp } from "./maths/vector.ts";
import { savedTimes, userTime } from "./problem/clock.ts";
import type { Problem } from "./problem/problem.ts";
import { gradientOf, namesOf, networksOf } from "./run/networks.ts";
import { explained, planOf, windowOf } from "./run/plan.ts";
import { evolve, prepare, workloadOf } from "./solver/solve.ts";
import type { Snapshot as SolverSnapshot } from "./solver/state.ts";
import { InputError } from "./support/errors.ts";
import { createMonitor } from "./support/monitor.ts";

export interface SolveOptions {
  /** One of the config's `variants`. */
  readonly variant?: string;
  /** Where the relative paths of the config's tables start. Default: the working directory. */
  readonly directory?: string;
  /** CPU threads. Default: all that the process is allowed. */
  readonly threads?: number;
  /** Ends the iteration by throwing the signal's reason. */
  readonly signal?: AbortSignal;
  /** Gets each reason to doubt the result. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
}

/** A point is a list of its coordinates or, in one dimension, a number. */
type PointList = ArrayLike<number | ArrayLike<number>>;

/** The solution at a saved time. It stays usable after the iteration has moved on or ended. */
export interface Snapshot {
  readonly t: number;
  /** The network's parameters, in the order of parameters.csv. */
  readonly parameters: Float64Array;
  /** Their columns there. They change when units come and go. */
  readonly parameterNames: readonly string[];
  /** How far the network's motion is from the equation's, relative to the latter. */
  readonly residual: number;
  /** An estimate of the relative error. */
  readonly errorEstimate: number;
  /** The solution at each point; NaN outside a shape. A system needs the name of a `field`. */
  evaluate(points: PointList, field?: string): Float64Array;
  /** For each point, the derivatives along the axes. */
  gradient(points: PointList, field?: string): Float64Array[];
}

/** The interpreter holds every intermediate value, so it is given a block of points at a time. */
const BLOCK = { points: 256, entries: 2 ** 20 };

function columnsOf(points: PointList, dimension: number): Float64Array[] {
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

/** The graphs at the points, with NaN outside a shape. */
function interpretAt(
  problem: Problem,
  pieces: Pieces,
  graphs: Graphs,
  instant: Instant,
  at: PointList,
): readonly Float64Array[] {
  const columns = columnsOf(at, problem.dimension);
  const results: Float64Array[] = [];
  for (const piece of pieces.byPoints(columns, instant)) {
    const { network, theta, points } = piece;
    const roots = graphs(network);
    const values = roots.map(() => new Float64Array(points[0].length));
    const size = clamp(Math.floor(BLOCK.entries / theta.length), 1, BLOCK.points);
    for (let start = 0; start < points[0].length; start += size) {
      const block = points.map((column) => column.subarray(start, start + size));
      const found = interpret(roots, inputsOf(problem.time, block, { ...instant, theta }));
      for (const [k, column] of values.entries()) column.set(found[k], start);
    }
    place(results, at.length, piece, values);
  }
  return emptyOutside(problem, columns, results);
}

function publish(
  { t, theta, labels, residual, errorEstimate }: SolverSnapshot,
  problem: Problem,
  pieces: Pieces,
  names: readonly string[],
): Snapshot {
  const instant = { t, theta: theta.slice(), labels };
  const valuesOf = (of: (output: Node) => Node[], points: PointList, field?: string): readonly Float64Array[] =>
    interpretAt(problem, pieces, ({ outputs }) => of(outputs[fieldIndex(problem, field)]), instant, points);
  return {
    t: userTime(problem.time, t),
    parameters: theta.slice(),
    parameterNames: [...names],
    residual,
    errorEstimate,
    evaluate: (points, field) => valuesOf((output) => [output], points, field)[0],
    gradient(points: PointList, field?: string): Float64Array[] {
      const slopes = valuesOf((output) => gradientOf(output, problem.dimension), points, field);
      return Array.from(points, (_, s) => Float64Array.from(slopes, (slope) => slope[s]));
    },
  };
}

/**
 * Solves a config, given as an object or as YAML text, and yields the solution at each saved time.
 * Throws `InputError` for a config that cannot be used, and `NumericalError` if the computation cannot go on.
 */
export async function* solve(config: string | object, options: SolveOptions = {}): AsyncGenerator<Snapshot, void> {
  const {
    variant,
    directory,
    threads,
    signal,
    onWarning = (message) => process.emitWarning(message, "NgalWarning"),
  } = options;
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1)) {
    throw new InputError("threads must be a whole number, 1 or more");
  }
  signal?.throwIfAborted();
  const loaded =
    typeof config === "string"
      ? parseConfig(config, "config", { variant, directory })
      : configFromObject(config, { variant, directory });
  const { problem, config: settings } = loaded;
  for (const warning of loaded.warnings) onWarning(warning);
  const workload = workloadOf(problem, planOf(loaded).method);
  const { backend } = await openBackend({ name: settings.backend, threads, workload, onWarning });
  try {
    const context = { backend, seed: settings.seed, monitor: createMonitor({ signal, onWarning }) };
    const times = savedTimes(problem.time, settings.output.every);
    const { method, state, events } = await prepare(problem, settings, times, context);
    const networkOf = networksOf(problem, method.network);
    const pieces = createPieces(problem.domain, networkOf);
    const namesAt = namesOf(networkOf);
    const subject = { ...loaded, networkOf, tolerance: method.tolerance, window: windowOf(method) };
    const checkRanges = createRangeCheck({ ...subject, backend: backend.host ?? backend, seed: settings.seed });
    for await (const { snapshot } of events ?? evolve(problem, method, state, times, context)) {
      await context.monitor.pulse();
      if (snapshot) await checkRanges(snapshot);
      if (snapshot) yield publish(snapshot, problem, pieces, namesAt(snapshot.labels));
    }
  } catch (error) {
    throw explained(loaded, error);
  } finally {
    await backend.dispose();
  }
}
