/** The work of a run, in order: the fit, the reference, the time steps. */
import type { Backend } from "../backend/backend.ts";
import type { LoadedConfig } from "../config/load.ts";
import { createObserver } from "../diagnostics/observer.ts";
import { createRangeCheck } from "../diagnostics/table-ranges.ts";
import type { Position } from "../output/checkpoint.ts";
import { finalClock, savedTimes, userTime } from "../problem/clock.ts";
import { evolve, prepare } from "../solver/solve.ts";
import type { SolverEvent } from "../solver/state.ts";
import type { Prepared } from "../solver/strategy.ts";
import { createMonitor, type Monitor } from "../support/monitor.ts";
import { cacheDirectory } from "./installation.ts";
import type { Journal } from "./journal.ts";
import { changesSize, networksOf } from "./networks.ts";
import { type Plan, windowOf } from "./plan.ts";
import type { Progress } from "./progress.ts";
import { unitsAt } from "./report.ts";
import { solverTables } from "./solver-tables.ts";
import { Stopped } from "./stop.ts";
import { counted, shortError, shortTime } from "./wording.ts";

export interface Pipeline {
  readonly loaded: LoadedConfig;
  readonly plan: Plan;
  readonly backend: Backend;
  readonly journal: Journal;
  readonly progress: Progress;
  readonly signal: AbortSignal;
}

function monitorOf({ journal, progress, signal }: Pipeline): Monitor {
  return createMonitor({
    signal,
    onProgress(phase, fraction, detail): void {
      // The steps are shown from their events, which know more.
      if (phase !== "solve") progress.update(phase, fraction, () => detail ?? "");
    },
    onWarning(message): void {
      if (!journal.warnings.has(message)) progress.note(`warning: ${message}`);
      journal.warnings.add(message);
    },
  });
}

async function fitStart(
  { loaded, plan, backend, journal, progress }: Pipeline,
  times: number[],
  outer: Monitor,
): Promise<Prepared> {
  const { problem, config } = loaded;
  journal.stopwatch.enter("fit");
  const pulse = (): Promise<void> => outer.pulse().then(() => journal.saveIfDue());
  const context = { backend, seed: config.seed, monitor: { ...outer, pulse } };
  const prepared = await prepare(problem, config, times, context, journal.memo);
  const { method, state, fitError } = prepared;
  const notes = [...loaded.notes, ...(prepared.notes ?? [])];
  for (const note of notes) progress.note(note);
  progress.note(`Fitted ${counted(state.theta.length, "parameter")} to a relative error of ${shortError(fitError)}`);
  // Taken apart, so that config.yaml lists the sections in their usual order.
  const { tolerance, network, fit, sampler, galerkin, integrator, reference, output, ...stated } = config;
  const resolved = { ...stated, backend: backend.name, ...method, reference: plan.reference, output };
  journal.fitted({ config: resolved, solver: state, notes, lengths: {} });
  return prepared;
}

function showStep({ loaded, journal, progress }: Pipeline, { state, step }: SolverEvent): void {
  if (!step) return;
  const { time } = loaded.problem;
  progress.update("solve", (state.t - time.start) / (finalClock(time) - time.start), () => {
    const { rel_l2, mean_error, error_estimate } = journal.position?.observer?.errors.latest ?? {};
    const measures = Object.entries({ error: rel_l2, "mean error": mean_error, estimate: error_estimate });
    const [label, value] = measures.find(([, value]) => Number.isFinite(value)) ?? [];
    const accuracy = value === undefined ? "" : `, ${label} ${shortError(value)}`;
    const t = Number(userTime(time, state.t).toPrecision(4));
    const units = journal.position && unitsAt(journal.position);
    return `t ${shortTime(t)}${units ? `, ${counted(units, "unit")}` : ""}, step ${shortError(step.step)}${accuracy}`;
  });
}

export async function runPipeline(pipeline: Pipeline): Promise<void> {
  const { loaded, plan, backend, journal } = pipeline;
  const { problem, exact, integrals, config } = loaded;
  const { seed, output } = config;
  const monitor = monitorOf(pipeline);
  for (const warning of loaded.warnings) monitor.warn(warning);
  const times = savedTimes(problem.time, output.every);
  const prepared = journal.position ? undefined : await fitStart(pipeline, times, monitor);
  const method = prepared?.method ?? plan.method;
  const { solver, observer: restored } = journal.position as Position;

  journal.stopwatch.enter("reference");
  const networkOf = networksOf(problem, method.network);
  const subject = {
    problem,
    exact,
    integrals,
    output,
    networkOf,
    tolerance: method.tolerance,
    window: windowOf(method),
  };
  const means = { backend: backend.host ?? backend, seed, times, monitor, cacheDirectory: cacheDirectory() };
  const observer = await createObserver({ ...subject, ...means, reference: plan.reference }, restored);
  try {
    const own = solverTables(problem, networkOf, changesSize(problem, method));
    const checkRanges = createRangeCheck({ ...subject, ...means, tableUses: loaded.tableUses });
    journal.openTables(own, observer);
    journal.stopwatch.enter("solve");
    for await (const event of prepared?.events ?? evolve(problem, method, solver, times, { backend, seed, monitor })) {
      if (event.snapshot) await checkRanges(event.snapshot);
      await journal.record(event, own, observer);
      showStep(pipeline, event);
      if (backend.needsFreshProcess?.()) throw new Stopped("TensorFlow's limit on tensors");
      await monitor.pulse();
    }
  } finally {
    observer.dispose();
  }
}
