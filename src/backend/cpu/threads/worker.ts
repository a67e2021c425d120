/** A worker thread: takes tasks from the board until it is terminated. It never returns to its event loop. */
import { type MessagePort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { Algebra } from "../dense/algebra.ts";
import { Heap } from "../heap.ts";
import { Board } from "./board.ts";
import { Executor } from "./executor.ts";
import type { Program } from "./job.ts";

export interface WorkerData {
  readonly thread: number;
  readonly memory: WebAssembly.Memory;
  readonly board: SharedArrayBuffer;
  /** Brings programs to load and the ids of those to unload; takes back errors. */
  readonly port: MessagePort;
}

const { thread, memory, board: buffer, port } = workerData as WorkerData;
const board = new Board(buffer);
const executor = new Executor(new Algebra(new Heap(memory)), thread);

function readMail(): void {
  for (let mail = receiveMessageOnPort(port); mail; mail = receiveMessageOnPort(port)) {
    const message: Program | number = mail.message;
    if (typeof message === "number") executor.unload(message);
    else executor.load(message);
  }
}

function attempt(task: number): boolean {
  try {
    readMail();
    executor.perform(board.job(), task);
    return true;
  } catch (error) {
    port.postMessage(error);
    return false;
  }
}

for (;;) {
  const task = board.claim();
  if (task === undefined) board.awaitTasks();
  else board.finish(attempt(task));
}
