/** Writes the function that runs one stage on one block of samples. */
import { type Axis, type BinaryOp, type Node, sizeOf, type UnaryOp } from "../../../graph/node.ts";
import { addProduct, subtractProduct } from "../wasm/fused.ts";
import { type Code, clear, int, load, plus, simd, store, times, VECTOR_BYTES } from "../wasm/instructions.ts";
import { type Local, Routine } from "../wasm/routine.ts";
import { Lanes } from "./lanes.ts";
import { lookUp } from "./lookup.ts";
import { PRIMITIVES } from "./primitives.ts";
import type { Stage, Step, Write } from "./schedule.ts";
import { REGIONS, type Region, regionOf, type Storage } from "./storage.ts";

export interface StageContext {
  readonly storage: Storage;
  /** Bytes from one row to the next. */
  readonly strides: Readonly<Record<Region, number>>;
  /** Outputs well below this are written as zero. */
  readonly negligible: number;
  /** How many steps take each node. */
  readonly uses: ReadonlyMap<Node, number>;
}

/** Takes the address of each region, in the order of REGIONS, and the bytes that the samples fill in a row. */
export const stageRoutine = (): Routine => new Routine(["i32", "i32", "i32", "i32", "i32"]);

export function writeStage(stage: Stage, context: StageContext): Routine {
  return new StageWriter(stage, context).write();
}

const regionOfStep = (step: Step): Region => (step.op === "write" ? "outputs" : regionOf(step));
const pointerKey = (step: Step): string => `${regionOfStep(step)} ${step.axes.map(({ name }) => name)}`;

class StageWriter {
  readonly #stage: Stage;
  readonly #context: StageContext;
  readonly #routine = stageRoutine();
  readonly #lanes: Lanes;
  readonly #indices = new Map<string, Local>();
  /** Tensors of one region and shape share a pointer, and differ by a constant offset. */
  readonly #pointers = new Map<string, Local>();
  readonly #values = new Map<Node, Code>();

  constructor(stage: Stage, context: StageContext) {
    this.#stage = stage;
    this.#context = context;
    const loadConstant = (value: number): Code =>
      load(this.#base("uniforms"), context.storage.rowOfConstant(value) * VECTOR_BYTES);
    this.#lanes = new Lanes(this.#routine, loadConstant);
  }

  write(): Routine {
    for (const step of this.#stage.steps) {
      if (step.op !== "sum") continue;
      const region = regionOf(step);
      const bytes = sizeOf(step.axes) * this.#context.strides[region];
      this.#routine.emit(clear(plus(this.#base(region), int(this.#offset(step))), int(bytes)));
    }
    this.#loopOver(this.#stage.axes);
    return this.#routine;
  }

  #loopOver([axis, ...inner]: readonly Axis[]): void {
    if (!axis) {
      this.#loopOverSamples();
      return;
    }
    this.#routine.loop(int(0), int(axis.size), 1, (index) => {
      this.#indices.set(axis.name, index);
      this.#loopOver(inner);
    });
  }

  #loopOverSamples(): void {
    const { steps, reads, perSample } = this.#stage;
    const moving: Local[] = [];
    for (const step of [...reads, ...steps.filter((step) => this.#isStored(step))]) {
      if (this.#pointers.has(pointerKey(step))) continue;
      const pointer = this.#routine.local("i32", this.#rowAddress(regionOfStep(step), step.axes));
      this.#pointers.set(pointerKey(step), pointer);
      if (regionOfStep(step) !== "uniforms") moving.push(pointer);
    }
    if (perSample) for (const node of reads) if (!node.perSample) this.#value(node);
    const body = (): void => {
      for (const step of steps) this.#perform(step);
      for (const pointer of moving) this.#routine.advance(pointer, VECTOR_BYTES);
    };
    if (perSample) this.#routine.loop(int(0), this.#routine.parameters[REGIONS.length], VECTOR_BYTES, body);
    else body();
  }

  #perform(step: Step): void {
    if (step.op === "write") this.#store(step, this.#output(step));
    else if (step.op === "sum") this.#store(step, this.#accumulate(this.#load(step), "add", step.args[0]));
    else if (this.#isStored(step)) this.#store(step, this.#value(step));
    else if (!this.#isFusable(step)) this.#value(step);
  }

  #output({ args: [node] }: Write): Code {
    const value = this.#value(node);
    const { negligible } = this.#context;
    if (negligible === 0) return value;
    // Adding and taking away this much rounds to a multiple of about `negligible`, and leaves large values alone.
    const rounder = this.#lanes.constant(negligible / Number.EPSILON);
    return simd("sub", simd("add", value, rounder), rounder);
  }

  #value(node: Node): Code {
    const known = this.#values.get(node);
    if (known !== undefined) return known;
    const value = this.#lanes.hold(this.#stage.reads.has(node) ? this.#load(node) : this.#compute(node));
    this.#values.set(node, value);
    return value;
  }

  #compute(node: Node): Code {
    const [a, b] = node.args;
    if (node.op === "add" && this.#isFusable(a)) return this.#accumulate(this.#value(b), "add", a);
    if (node.op === "add" || node.op === "sub") return this.#accumulate(this.#value(a), node.op, b);
    if (node.op === "entry" || node.op === "locate") {
      const address = plus(this.#base("uniforms"), int(this.#context.storage.rowOfTable(node.table) * VECTOR_BYTES));
      return lookUp(this.#lanes, node, address, this.#value(a));
    }
    return PRIMITIVES[node.op as UnaryOp | BinaryOp].emit(this.#lanes, ...node.args.map((arg) => this.#value(arg)));
  }

  #accumulate(total: Code, op: "add" | "sub", term: Node): Code {
    if (!this.#isFusable(term)) return simd(op, total, this.#value(term));
    return (op === "add" ? addProduct : subtractProduct)(total, this.#value(term.args[0]), this.#value(term.args[1]));
  }

  /** Only within a network's units: a user's sqrt(x·x − y·y) must round as written, or it fails at x = y. */
  #isFusable(node: Node): boolean {
    return node.op === "mul" && node.axes.length > 0 && this.#context.uses.get(node) === 1 && !this.#isStored(node);
  }

  #isStored(step: Step): boolean {
    return step.op === "write" || this.#context.storage.rows.has(step);
  }

  #load(node: Node): Code {
    return load(this.#pointers.get(pointerKey(node)) as Local, this.#offset(node));
  }

  #store(step: Step, value: Code): void {
    this.#routine.emit(store(this.#pointers.get(pointerKey(step)) as Local, this.#offset(step), value));
  }

  #offset(step: Step): number {
    const { storage, strides } = this.#context;
    return (step.op === "write" ? step.row : storage.rowOf(step)) * strides[regionOfStep(step)];
  }

  #rowAddress(region: Region, axes: readonly Axis[]): Code {
    return axes.reduce<Code>((address, axis, position) => {
      const stride = sizeOf(axes.slice(position + 1)) * this.#context.strides[region];
      return plus(address, times(this.#indices.get(axis.name) as Local, int(stride)));
    }, this.#base(region));
  }

  #base(region: Region): Local {
    return this.#routine.parameters[REGIONS.indexOf(region)];
  }
}
