/** Follows a run and tells its folder: rows as they come, a checkpoint now and then, and the summary. */
import type { Backend } from "../backend/backend.ts";
import { configToYaml } from "../config/write.ts";
import type { Observer } from "../diagnostics/observer.ts";
import type { Checkpoint, Position } from "../output/checkpoint.ts";
import { FORMAT_VERSION } from "../output/files.ts";
import type { Recorder } from "../output/recorder.ts";
import type { Status, Summary } from "../output/summary.ts";
import type { SolverEvent } from "../solver/state.ts";
import { packageVersion } from "./installation.ts";
import { Stopwatch } from "./stopwatch.ts";

const CHECKPOINT_SECONDS = 10;
const FLUSH_MILLISECONDS = 1000;
/** A fit that took longer is worth a checkpoint of its own. */
const COSTLY_FIT_SECONDS = 2;

export interface JournalOptions {
  readonly recorder: Recorder;
  readonly checkpoint: Checkpoint;
  readonly backend: Backend;
  /** The errors of the summary so far, when resuming. */
  readonly errors?: Summary["errors"];
  readonly checkpointSeconds?: number;
}

export class Journal {
  readonly stopwatch: Stopwatch;
  readonly warnings: Set<string>;
  position: Position | undefined;
  errors: Summary["errors"];
  readonly #options: JournalOptions;
  #checkpointed = performance.now();
  #flushed = performance.now();

  constructor(options: JournalOptions) {
    const { position, warnings, seconds } = options.checkpoint;
    this.#options = options;
    this.stopwatch = new Stopwatch(seconds);
    this.position = position;
    this.warnings = new Set(position ? warnings : []);
    this.errors = (position && options.errors) ?? {};
  }

  begin(): void {
    const { recorder, checkpoint } = this.#options;
    if (!this.position) recorder.startAfresh(checkpoint);
    recorder.writeSummary(this.#summary("running"));
    recorder.writeConfig(configToYaml(this.position?.config ?? checkpoint.requested));
    // The end time may have moved.
    if (this.position) recorder.writeCheckpoint(this.#checkpoint());
  }

  fitted(position: Position): void {
    this.position = position;
    this.#options.recorder.writeConfig(configToYaml(position.config));
    this.#saveAfter(Math.min(COSTLY_FIT_SECONDS, this.#interval));
  }

  openTables(parameterNames: readonly string[], observer: Observer): void {
    const own = { parameters: ["t", ...parameterNames], steps: ["t", "step", "accepted", "error_estimate"] };
    this.#options.recorder.openTables({ ...observer.tables, ...own }, this.position?.lengths ?? {});
  }

  /** Nothing changes until the observer has answered, so a stop in between leaves the event wholly unrecorded. */
  async record({ step, snapshot, state }: SolverEvent, observer: Observer): Promise<void> {
    const { recorder } = this.#options;
    let position = { ...(this.position as Position), solver: state };
    if (snapshot) {
      this.stopwatch.enter("output");
      const tables = { ...(await observer.observe(snapshot)), parameters: [[snapshot.t, ...snapshot.theta]] };
      for (const [name, rows] of Object.entries(tables)) recorder.append(name, rows);
      position = { ...position, observer: observer.state() };
      this.errors = observer.finalErrors();
    }
    if (step) recorder.append("steps", [[step.t, step.step, Number(step.accepted), step.errorEstimate]]);
    this.position = position;
    if (snapshot || performance.now() > this.#flushed + FLUSH_MILLISECONDS) {
      recorder.flush();
      this.#flushed = performance.now();
    }
    this.#saveAfter(this.#interval);
    if (snapshot) this.stopwatch.enter("solve");
  }

  save(status: Status, failure?: string): Summary {
    this.#options.recorder.writeCheckpoint(this.#checkpoint());
    this.#checkpointed = performance.now();
    return this.report(status, failure);
  }

  /** Writes the summary alone. After an error of the disk, the last checkpoint is the one to trust. */
  report(status: Status, failure?: string): Summary {
    const summary = this.#summary(status, failure);
    this.#options.recorder.writeSummary(summary);
    return summary;
  }

  get #interval(): number {
    return this.#options.checkpointSeconds ?? CHECKPOINT_SECONDS;
  }

  #saveAfter(seconds: number): void {
    if (performance.now() >= this.#checkpointed + 1000 * seconds) this.save("running");
  }

  #checkpoint(): Checkpoint {
    const { position, stopwatch, warnings } = this;
    return { ...this.#options.checkpoint, seconds: stopwatch.read(), warnings: [...warnings], position };
  }

  #summary(status: Status, failure?: string): Summary {
    const { checkpoint, backend } = this.#options;
    return {
      formatVersion: FORMAT_VERSION,
      status,
      name: checkpoint.requested.name,
      variant: checkpoint.variant,
      versions: { ngal: packageVersion(), node: process.versions.node },
      backend: backend.name,
      device: backend.device,
      t: this.position?.solver.t ?? checkpoint.requested.time.start,
      evaluations: this.position?.solver.evaluations ?? 0,
      seconds: this.stopwatch.read(),
      errors: this.errors,
      warnings: [...this.warnings],
      failure,
    };
  }
}
