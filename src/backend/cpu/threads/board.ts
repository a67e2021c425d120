/** The shared words through which the main thread hands out the tasks of one job at a time. */
import { blankJob, JOB_FIELDS, type Job } from "./job.ts";

/** Indices into the counters; the two busy ones have a cache line each. */
const [UNCLAIMED, UNFINISHED, FAILED] = [0, 16, 17];
const COUNTER_BYTES = 128;

/**
 * Waking a thread takes longer than many a job, so a thread keeps looking for a while before it sleeps: for as long
 * as it has lately worked, within these bounds, which limits what it wastes on a crowded machine.
 */
const SPIN_MILLISECONDS = { least: 0.5, most: 3 };
const LOOKS_PER_CLOCK_READING = 200;

export class Board {
  readonly buffer: SharedArrayBuffer;
  readonly #counters: Int32Array;
  readonly #job: Float64Array;
  #patience = 0;
  #claimedAt = 0;

  constructor(buffer = new SharedArrayBuffer(COUNTER_BYTES + JOB_FIELDS.length * Float64Array.BYTES_PER_ELEMENT)) {
    this.buffer = buffer;
    this.#counters = new Int32Array(buffer, 0, COUNTER_BYTES / Int32Array.BYTES_PER_ELEMENT);
    this.#job = new Float64Array(buffer, COUNTER_BYTES);
  }

  post(job: Job): void {
    for (let i = 0; i < JOB_FIELDS.length; i++) this.#job[i] = job[JOB_FIELDS[i]];
    Atomics.store(this.#counters, FAILED, 0);
    Atomics.store(this.#counters, UNFINISHED, job.tasks);
    Atomics.store(this.#counters, UNCLAIMED, job.tasks);
    Atomics.notify(this.#counters, UNCLAIMED, job.tasks - 1);
  }

  /** The number of a task that is now the caller's, if any is left. */
  claim(): number | undefined {
    for (;;) {
      const left = Atomics.load(this.#counters, UNCLAIMED);
      if (left === 0) return undefined;
      if (Atomics.compareExchange(this.#counters, UNCLAIMED, left, left - 1) !== left) continue;
      this.#claimedAt = performance.now();
      return left - 1;
    }
  }

  /** Only for a thread that holds a task: the job cannot change until that is finished. */
  job(): Job {
    const job = blankJob();
    for (let i = 0; i < JOB_FIELDS.length; i++) job[JOB_FIELDS[i]] = this.#job[i];
    return job;
  }

  finish(succeeded: boolean): void {
    if (!succeeded) Atomics.store(this.#counters, FAILED, 1);
    if (Atomics.sub(this.#counters, UNFINISHED, 1) === 1) Atomics.notify(this.#counters, UNFINISHED);
    this.#patience = Math.min(SPIN_MILLISECONDS.most, this.#patience + performance.now() - this.#claimedAt);
  }

  awaitTasks(): void {
    this.#awaitChange(UNCLAIMED, 0);
  }

  /** Whether all tasks succeeded. */
  awaitFinish(): boolean {
    for (;;) {
      const left = Atomics.load(this.#counters, UNFINISHED);
      if (left === 0) return Atomics.load(this.#counters, FAILED) === 0;
      this.#awaitChange(UNFINISHED, left);
    }
  }

  #awaitChange(index: number, value: number): void {
    const deadline = performance.now() + Math.max(SPIN_MILLISECONDS.least, this.#patience);
    for (let look = 1; Atomics.load(this.#counters, index) === value; look++) {
      if (look % LOOKS_PER_CLOCK_READING === 0 && performance.now() > deadline)
        Atomics.wait(this.#counters, index, value);
    }
    this.#patience = Math.max(0, Math.min(this.#patience, deadline - performance.now()));
  }
}
