/** Turns the solver's snapshots into the rows of a run's tables. */
import type { Backend } from "../backend/backend.ts";
import { type Node, sizeOf } from "../graph/node.ts";
import type { Bounds, Problem } from "../problem/problem.ts";
import { createReference, foreseeExtent } from "../reference/create.ts";
import { initialProfile } from "../reference/initial.ts";
import { extentOf } from "../reference/integrals/bounds.ts";
import { type Compile, createCompiler } from "../reference/profile.ts";
import type { Reference, ReferenceContext } from "../reference/reference.ts";
import type { ReferenceSettings } from "../reference/resolve.ts";
import type { OutputRequest } from "../schema/reference.ts";
import type { Network } from "../solver/network/network.ts";
import type { Snapshot } from "../solver/state.ts";
import type { Monitor } from "../support/monitor.ts";
import { type Canvas, fixedCanvas, followingCanvas, roundOutward } from "./canvas.ts";
import { type ErrorHistory, emptyHistory, errorTable, summariseErrors } from "./error-table.ts";
import { componentsTable, marginalsTable, solutionTable } from "./field-tables.ts";
import { momentsTable, referenceMomentsTable } from "./moment-tables.ts";
import { compileOnNetwork, networkProfiles } from "./network-profile.ts";
import { createSpaces } from "./space.ts";
import { referenceStatistics, statisticsOf } from "./statistics.ts";
import { type Observation, type Row, rowsOf, type Table } from "./table.ts";
import { createTimeline } from "./timeline.ts";
import { type WarningHistory, warnOfError, warnOfMass } from "./warnings.ts";

export interface ObserverOptions {
  readonly problem: Problem;
  readonly exact?: readonly Node[];
  readonly reference: ReferenceSettings;
  readonly output?: OutputRequest;
  readonly network: Network;
  /** Diagnostics need float64. */
  readonly backend: Backend;
  readonly seed: number;
  /** Every saved time of the run's clock, those before a resume too. */
  readonly times: readonly number[];
  readonly monitor: Monitor;
  readonly cacheDirectory?: string;
  /** On an unbounded domain, the region in which a network that is not Gaussian stands for the solution. */
  readonly window?: Bounds;
}

/** Plain JSON. */
export interface ObserverState {
  readonly errors: ErrorHistory;
  readonly warnings: WarningHistory;
}

export interface Observer {
  /** The columns of each table, by its file's name without `.csv`. */
  readonly tables: Record<string, string[]>;
  observe(snapshot: Snapshot): Promise<Record<string, Row[]>>;
  state(): ObserverState;
  finalErrors(): Record<string, number>;
  dispose(): void;
}

/** Computes the reference, which may take a while. */
export async function createObserver(options: ObserverOptions, restored?: ObserverState): Promise<Observer> {
  const { compile, dispose } = createCompiler(options.backend);
  try {
    const state = structuredClone(restored) ?? { errors: emptyHistory(), warnings: {} };
    return { ...(await assemble(options, compile, state)), dispose };
  } catch (error) {
    dispose();
    throw error;
  }
}

async function assemble(
  options: ObserverOptions,
  compile: Compile,
  state: ObserverState,
): Promise<Omit<Observer, "dispose">> {
  const { problem, network, monitor, cacheDirectory } = options;
  const timeline = createTimeline(problem.time, options.times);
  const window = problem.domain.type === "unbounded" && !network.mixture ? options.window : undefined;
  const context = { problem, times: timeline.times, compile, monitor, window, cacheDirectory };
  const reference = await createReference(context, options.reference, options.exact);
  const { region, canvas } = await chooseView(context, reference, network);
  const spaceAt = createSpaces(problem.dimension, region, options.seed);
  const networkAt = networkProfiles(problem, network, compile);
  const tables = Object.entries({
    errors: errorTable(problem, reference, state.errors, networkAt),
    ...describingTables(options, reference, canvas, compile),
  });

  async function observationOf(snapshot: Snapshot): Promise<Observation> {
    const index = timeline.indexOf(snapshot.t);
    const truth = reference && index !== undefined ? await reference.at(index) : {};
    const [space, profile] = [spaceAt(snapshot.t), networkAt(snapshot.theta, snapshot.t)];
    const statistics = {
      networkStatistics: statisticsOf(profile, space),
      referenceStatistics: referenceStatistics(truth, space),
    };
    return { snapshot, space, network: profile, reference: truth, ...statistics };
  }

  return {
    tables: Object.fromEntries(tables.map(([name, { columns }]) => [name, ["t", ...columns]])),
    async observe(snapshot: Snapshot): Promise<Record<string, Row[]>> {
      const observation = await observationOf(snapshot);
      const rows: Record<string, Row[]> = {};
      for (const [name, table] of tables) rows[name] = rowsOf(snapshot.t, await table.values(observation));
      await warnOfMass(problem, observation, state.warnings, monitor);
      warnOfError(state.errors.latest, snapshot.t, state.warnings, monitor);
      return rows;
    },
    state: () => structuredClone(state),
    finalErrors: () => summariseErrors(state.errors),
  };
}

/** The region that integrals cover, all space if there is none, and the grid that is written. */
async function chooseView(
  context: ReferenceContext,
  reference: Reference | undefined,
  network: Network,
): Promise<{ region?: Bounds; canvas: Canvas }> {
  const { domain } = context.problem;
  const given = domain.type === "unbounded" ? context.window : domain;
  if (given) return { region: given, canvas: fixedCanvas(given, domain.type === "periodic") };
  let extent = reference?.extent ?? (await foreseeExtent(context));
  if (!network.mixture) extent ??= extentOf([(await initialProfile(context)).cover]);
  if (!extent) return { canvas: followingCanvas };
  const bounds = roundOutward(extent);
  return { region: network.mixture ? undefined : bounds, canvas: fixedCanvas(bounds, false) };
}

function describingTables(
  { problem, network, output }: ObserverOptions,
  reference: Reference | undefined,
  canvas: Canvas,
  compile: Compile,
): Record<string, Table> {
  const d = problem.dimension;
  const layout = { problem, canvas, points: output?.points };
  const { values = false, marginals = false } = reference?.knows ?? {};
  const isDensity = problem.form.type === "fokker-planck";
  const tables: Record<string, Table> = {};
  if (d <= 2) tables.solution = solutionTable(layout, d === 1 ? marginals : values);
  if (d >= 2) tables.marginals = marginalsTable(layout, marginals);
  if (isDensity) tables.moments = momentsTable(d);
  if (isDensity && reference) tables.reference_moments = referenceMomentsTable(d);
  if (d === 1 && output?.components) {
    const { components } = network;
    tables.components = componentsTable(
      layout,
      sizeOf(components.axes),
      compileOnNetwork(problem, [components], compile),
    );
  }
  return tables;
}
