/** The work of a run, in order: the fit, the reference, the time steps. */
import type { Backend } from "../backend/backend.ts";
import type { LoadedConfig } from "../config/load.ts";
import { createObserver, type Observer } from "../diagnostics/observer.ts";
import type { Position } from "../output/checkpoint.ts";
import { finalClock, savedTimes } from "../problem/clock.ts";
import type { Resolved } from "../solver/method.ts";
import { createNetwork } from "../solver/network/create.ts";
import { evolve, prepare } from "../solver/solve.ts";
import type { SolverEvent } from "../solver/state.ts";
import type { Prepared } from "../solver/strategy.ts";
import { createMonitor, type Monitor } from "../support/monitor.ts";
import { cacheDirectory } from "./installation.ts";
import type { Journal } from "./journal.ts";
import type { Plan } from "./plan.ts";
import type { Progress } from "./progress.ts";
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
  monitor: Monitor,
): Promise<Prepared> {
  const { problem, config } = loaded;
  journal.stopwatch.enter("fit");
  const prepared = await prepare(problem, config, times, { backend, seed: config.seed, monitor });
  const { method, state, fitError } = prepared;
  progress.note(`Fitted ${counted(state.theta.length, "parameter")} to a relative error of ${shortError(fitError)}`);
  // Taken apart, so that config.yaml lists the sections in their usual order.
  const { network, fit, sampler, galerkin, integrator, reference, output, ...stated } = config;
  const resolved = { ...stated, backend: backend.name, ...method, reference: plan.reference, output };
  journal.fitted({ config: resolved, solver: state, lengths: {} });
  return prepared;
}

async function observe(pipeline: Pipeline, method: Resolved, times: number[], monitor: Monitor): Promise<Observer> {
  const { loaded, plan, backend, journal } = pipeline;
  const { problem, exact, config } = loaded;
  const { lower, upper } = method.sampler ?? {};
  const network = createNetwork(problem, method.network);
  journal.stopwatch.enter("reference");
  const observer = await createObserver(
    {
      problem,
      exact,
      reference: plan.reference,
      output: config.output,
      network,
      backend: backend.host ?? backend,
      seed: config.seed,
      times,
      monitor,
      cacheDirectory: cacheDirectory(),
      window: lower && upper && { lower, upper },
    },
    journal.position?.observer,
  );
  journal.openTables(network.parameterNames, observer);
  return observer;
}

function showStep({ loaded, journal, progress }: Pipeline, { state, step }: SolverEvent): void {
  if (!step) return;
  const { time } = loaded.problem;
  progress.update("solve", (state.t - time.start) / (finalClock(time) - time.start), () => {
    const { rel_l2, mean_error, residual } = journal.errors;
    const measures = Object.entries({ error: rel_l2, "mean error": mean_error, residual });
    const [label, value] = measures.find(([, value]) => Number.isFinite(value)) ?? [];
    const accuracy = value === undefined ? "" : `, ${label} ${shortError(value)}`;
    return `t ${shortTime(Number(state.t.toPrecision(4)))}, step ${shortError(step.step)}${accuracy}`;
  });
}

export async function runPipeline(pipeline: Pipeline): Promise<void> {
  const { loaded, plan, backend, journal } = pipeline;
  const { problem, config } = loaded;
  const monitor = monitorOf(pipeline);
  const times = savedTimes(problem.time, config.output.every);
  const prepared = journal.position ? undefined : await fitStart(pipeline, times, monitor);
  const method = prepared?.method ?? plan.method;
  const observer = await observe(pipeline, method, times, monitor);
  try {
    journal.stopwatch.enter("solve");
    const { solver } = journal.position as Position;
    const events = prepared?.events ?? evolve(problem, method, solver, times, { backend, seed: config.seed, monitor });
    for await (const event of events) {
      await journal.record(event, observer);
      showStep(pipeline, event);
      await monitor.pulse();
    }
  } finally {
    observer.dispose();
  }
}
