/** Runs jobs on the calling thread and on whichever workers turn up, so a slow starter delays nothing. */
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { Entries } from "../compile/program.ts";
import { Algebra } from "../dense/algebra.ts";
import { Heap } from "../heap.ts";
import { Board } from "./board.ts";
import { Executor } from "./executor.ts";
import type { Job, Program } from "./job.ts";
import type { WorkerData } from "./worker.ts";

/** The compiled file, also when this one runs from source. */
const WORKER_FILE = new URL("../../../../dist/backend/cpu/threads/worker.js", import.meta.url);

/** A worker takes about this long to start, so it is started once as much divisible work has come by. */
const START_MILLISECONDS = 40;
/** So much of each job does not count toward that: handing it over eats the gain. */
const HANDOVER_MILLISECONDS = 0.08;

export class Pool {
  readonly threads: number;
  readonly heap = new Heap();
  readonly algebra = new Algebra(this.heap);
  readonly #executor = new Executor(this.algebra, 0);
  readonly #board = new Board();
  readonly #workers: { worker: Worker; port: MessagePort }[] = [];
  /** The programs that the workers have been sent. */
  readonly #shared = new Map<number, Program>();
  #programs = 0;
  #divisibleMilliseconds = 0;
  #closed = false;

  constructor(threads: number) {
    this.threads = threads;
  }

  load(parts: Omit<Program, "id">): { program: Program; entries: Entries } {
    const program = { ...parts, id: this.#programs++ };
    return { program, entries: this.#executor.load(program) };
  }

  unload({ id }: Program): void {
    this.#executor.unload(id);
    if (this.#shared.delete(id)) for (const { port } of this.#workers) port.postMessage(id);
  }

  /** Returns when all tasks are done. */
  run(job: Job, program?: Program): void {
    const helpers = this.#closed ? 0 : Math.min(this.threads, job.tasks) - 1;
    if (helpers > 0 && this.#divisibleMilliseconds >= START_MILLISECONDS) {
      while (this.#workers.length < helpers) this.#startWorker();
      if (program) this.#share(program);
      this.#runTogether(job);
      return;
    }
    const began = helpers > 0 ? performance.now() : 0;
    for (let task = 0; task < job.tasks; task++) this.#executor.perform(job, task);
    if (helpers > 0) this.#divisibleMilliseconds += Math.max(0, performance.now() - began - HANDOVER_MILLISECONDS);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all(this.#workers.splice(0).map(({ worker }) => worker.terminate()));
  }

  #share(program: Program): void {
    if (this.#shared.has(program.id)) return;
    this.#shared.set(program.id, program);
    for (const { port } of this.#workers) port.postMessage(program);
  }

  #runTogether(job: Job): void {
    const board = this.#board;
    const errors: unknown[] = [];
    board.post(job);
    for (let task = board.claim(); task !== undefined; task = board.claim()) {
      try {
        this.#executor.perform(job, task);
      } catch (error) {
        errors.push(error);
      }
      board.finish(errors.length === 0);
    }
    if (board.awaitFinish()) return;
    for (const { port } of this.#workers) {
      for (let mail = receiveMessageOnPort(port); mail; mail = receiveMessageOnPort(port)) errors.push(mail.message);
    }
    throw errors[0];
  }

  #startWorker(): void {
    const { port1: port, port2 } = new MessageChannel();
    const thread = this.#workers.length + 1;
    const workerData: WorkerData = { thread, memory: this.heap.memory, board: this.#board.buffer, port: port2 };
    const worker = new Worker(WORKER_FILE, { workerData, transferList: [port2], execArgv: [] });
    // Errors within a task come back through the port. This is a failure to start, and the others do its share.
    worker.on("error", (error) => process.emitWarning(`a worker thread could not start: ${error.message}`));
    worker.unref();
    for (const program of this.#shared.values()) port.postMessage(program);
    this.#workers.push({ worker, port });
  }
}
