/** Follows a run and tells its folder: rows as they come, a checkpoint now and then, and the summary. */
import type { Backend } from "../backend/backend.ts";
import { configToYaml } from "../config/write.ts";
import type { Observer } from "../diagnostics/observer.ts";
import type { Checkpoint, Position } from "../output/checkpoint.ts";
import type { Recorder } from "../output/recorder.ts";
import type { Status, Summary } from "../output/summary.ts";
import type { Problem } from "../problem/problem.ts";
import { Memo } from "../solver/memo.ts";
import type { SolverEvent } from "../solver/state.ts";
import { summaryOf } from "./report.ts";
import type { SolverTables } from "./solver-tables.ts";
import { Stopwatch } from "./stopwatch.ts";

const CHECKPOINT_SECONDS = 10;
/** The least time between two writes of the rows: for a snapshot, and for steps alone. */
const FLUSH_MILLISECONDS = { snapshot: 200, step: 1000 };
/** A fit that took longer is worth a checkpoint of its own. */
const COSTLY_FIT_SECONDS = 2;

export interface JournalOptions {
  readonly recorder: Recorder;
  readonly checkpoint: Checkpoint;
  readonly problem: Problem;
  readonly backend: Backend;
  readonly checkpointSeconds?: number;
}

export class Journal {
  readonly stopwatch: Stopwatch;
  readonly warnings: Set<string>;
  /** What the fit has found so far. */
  readonly memo: Memo;
  position: Position | undefined;
  readonly #options: JournalOptions;
  #checkpointed = performance.now();
  readonly #flushed = { snapshot: Number.NEGATIVE_INFINITY, step: performance.now() };

  constructor(options: JournalOptions) {
    const { position, memo, warnings, seconds } = options.checkpoint;
    this.#options = options;
    this.stopwatch = new Stopwatch(seconds);
    this.position = position;
    this.memo = Memo.restore(memo);
    this.warnings = new Set(position || memo ? warnings : []);
  }

  begin(tables: ReadonlyMap<string, Uint8Array>): void {
    const { recorder, checkpoint } = this.#options;
    if (!this.position) recorder.startAfresh(checkpoint, tables);
    this.#report("running");
    recorder.writeConfig(configToYaml(this.position?.config ?? checkpoint.requested));
    // The end time may have moved.
    if (this.position) recorder.writeCheckpoint(this.#checkpoint());
  }

  fitted(position: Position): void {
    this.position = position;
    this.#options.recorder.writeConfig(configToYaml(position.config));
    this.saveIfDue(COSTLY_FIT_SECONDS);
  }

  openTables(own: SolverTables, observer: Observer): void {
    this.#options.recorder.openTables({ ...observer.tables, ...own.columns }, this.position as Position);
  }

  /** Nothing changes until the observer has answered, so a stop in between leaves the event wholly unrecorded. */
  async record(event: SolverEvent, own: SolverTables, observer: Observer): Promise<void> {
    const { recorder } = this.#options;
    const { step, snapshot, state } = event;
    const before = this.position as Position;
    if (snapshot) this.stopwatch.enter("output");
    const observed = snapshot && (await observer.observe(snapshot));
    for (const [name, block] of Object.entries({ ...observed, ...own.blocksOf(event) })) recorder.append(name, block);
    const units = snapshot?.labels?.length ?? step?.units ?? before.units;
    this.position = { ...before, solver: state, units, ...(snapshot && { observer: observer.state() }) };
    const kind = snapshot ? "snapshot" : "step";
    if (performance.now() > this.#flushed[kind] + FLUSH_MILLISECONDS[kind]) {
      recorder.flush();
      this.#flushed[kind] = performance.now();
    }
    this.saveIfDue();
    if (snapshot) this.stopwatch.enter("solve");
  }

  /** A checkpoint is due after its interval, or after `most` seconds if that is sooner. */
  saveIfDue(most: number = Number.POSITIVE_INFINITY): void {
    const seconds = Math.min(most, this.#options.checkpointSeconds ?? CHECKPOINT_SECONDS);
    if (performance.now() >= this.#checkpointed + 1000 * seconds) this.save("running");
  }

  save(status: Status, failure?: string): Summary {
    const checkpoint = this.#checkpoint();
    this.#options.recorder.writeCheckpoint({ ...checkpoint, memo: this.position ? undefined : this.memo.stored() });
    this.#checkpointed = performance.now();
    return this.#report(status, failure);
  }

  /** Writes no checkpoint. After an error of the disk, the last one is the one to trust. */
  abandon(failure: string): void {
    this.#report("stopped", failure);
    this.#options.recorder.flush();
  }

  #report(status: Status, failure?: string): Summary {
    const summary = summaryOf(this.#checkpoint(), this.#options, status, failure);
    this.#options.recorder.writeSummary(summary);
    return summary;
  }

  #checkpoint(): Checkpoint {
    const { position, stopwatch, warnings } = this;
    return { ...this.#options.checkpoint, seconds: stopwatch.read(), warnings: [...warnings], position };
  }
}
