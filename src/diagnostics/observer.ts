/** Turns the solver's snapshots into the rows of a run's tables. */
import type { Backend } from "../backend/backend.ts";
import type { Integral } from "../expression/integrals.ts";
import type { Node } from "../graph/node.ts";
import { finalClock, userTime } from "../problem/clock.ts";
import type { Bounds } from "../problem/domain/box.ts";
import type { Problem } from "../problem/problem.ts";
import { createReference } from "../reference/create.ts";
import { type Compile, createCompiler } from "../reference/profile.ts";
import type { ReferenceSettings } from "../reference/resolve.ts";
import type { OutputRequest } from "../schema/reference.ts";
import type { Snapshot } from "../solver/state.ts";
import type { Monitor } from "../support/monitor.ts";
import { surroundingsOf } from "./focus.ts";
import { createNetworkGraphs, type NetworkGraphs, type NetworkOf } from "./network-graphs.ts";
import { isLocated, profileOf, remembering } from "./network-profile.ts";
import { createSpaces } from "./space.ts";
import { referenceStatistics, statisticsOf } from "./statistics.ts";
import type { Block, Observation } from "./table.ts";
import { describingTables } from "./tables/choose.ts";
import { type ErrorHistory, emptyHistory, errorTable } from "./tables/errors.ts";
import { type AtFocus, valuesAtFocus } from "./tables/focus.ts";
import { createTimeline } from "./timeline.ts";
import { chooseView } from "./view.ts";
import { createWatch, type WarningHistory } from "./warnings.ts";

export interface ObserverOptions {
  readonly problem: Problem;
  readonly exact?: readonly Node[];
  readonly integrals?: readonly Integral[];
  readonly reference: ReferenceSettings;
  readonly output?: OutputRequest;
  readonly networkOf: NetworkOf;
  /** Of a run that is held to one. */
  readonly tolerance?: number;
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
  focus?: AtFocus;
}

export interface Observer {
  /** The columns that each table begins with, by its file's name without `.csv`. */
  readonly tables: Record<string, string[]>;
  observe(snapshot: Snapshot): Promise<Record<string, Block>>;
  state(): ObserverState;
  dispose(): void;
}

/** Computes the reference, which may take a while. */
export async function createObserver(options: ObserverOptions, restored?: ObserverState): Promise<Observer> {
  const compiler = createCompiler(options.backend);
  const graphs = createNetworkGraphs(options.problem, options.networkOf, options.backend);
  const dispose = (): void => {
    compiler.dispose();
    graphs.dispose();
  };
  try {
    const state = structuredClone(restored) ?? { errors: emptyHistory(), warnings: {} };
    return { ...(await assemble(options, compiler.compile, graphs, state)), dispose };
  } catch (error) {
    dispose();
    throw error;
  }
}

async function assemble(
  options: ObserverOptions,
  compile: Compile,
  graphs: NetworkGraphs,
  state: ObserverState,
): Promise<Omit<Observer, "dispose">> {
  const { problem, output, integrals, monitor, cacheDirectory } = options;
  const { bounds, focus } = problem.domain;
  const timeline = createTimeline(problem.time, options.times);
  const located = isLocated(options.networkOf());
  const surroundings = focus && surroundingsOf(problem, focus);
  const window = surroundings ?? (bounds || located ? undefined : options.window);
  const context = { problem, times: timeline.times, compile, monitor, window, cacheDirectory };
  const reference = await createReference(context, options.reference, options.exact);
  const { region, canvas } = await chooseView(context, reference, located);
  const spaceAt = createSpaces(problem, region, options.seed);
  const tables = Object.entries({
    errors: errorTable(problem, reference, state.errors, (instant) => profileOf(problem, graphs, instant)),
    ...describingTables({ problem, output, integrals, reference, canvas, surroundings }),
  });
  const watch = createWatch(options, state.errors, state.warnings);

  async function observationOf(snapshot: Snapshot): Promise<Observation> {
    const index = timeline.indexOf(snapshot.t);
    const known = reference && index !== undefined ? await reference.at(index) : {};
    const truth = { ...known, profile: known.profile && remembering(known.profile, problem.dimension) };
    const [space, network] = [
      spaceAt(snapshot.t),
      remembering(profileOf(problem, graphs, snapshot), problem.dimension),
    ];
    return {
      snapshot,
      isLast: snapshot.t === finalClock(problem.time),
      space,
      graphs,
      network,
      networkStatistics: statisticsOf(network, space),
      reference: truth,
      referenceStatistics: referenceStatistics(truth, space),
    };
  }

  return {
    tables: Object.fromEntries(tables.map(([name, { columns }]) => [name, ["t", ...columns]])),
    async observe(snapshot: Snapshot): Promise<Record<string, Block>> {
      const observation = await observationOf(snapshot);
      const blocks: Record<string, Block> = {};
      for (const [name, table] of tables) {
        const own = await table.values(observation);
        const values = own.length > 0 ? [userTime(problem.time, snapshot.t), ...own] : [];
        blocks[name] = { values, columns: table.columnsAt && ["t", ...table.columnsAt(observation)], widens: true };
      }
      if (focus) state.focus = await valuesAtFocus(focus, observation);
      await watch(observation, state.focus);
      return blocks;
    },
    state: () => structuredClone(state),
  };
}
