/**
 * Cuts a graph into stages. A stage is one loop nest, over a set of axes and then the samples, whose values stay in
 * registers. A sum is complete only when its stage ends, so the stages come in passes, one per depth of sums.
 */
import { type Axis, type BinaryOp, type Node, type UnaryOp, unionOfAxes } from "../../../graph/node.ts";
import { topologicalOrder } from "../../../graph/walk.ts";
import { LOOKUP_COST } from "./lookup.ts";
import { PRIMITIVES } from "./primitives.ts";

/** Rows of the output, each with one entry per sample: from `row` on, row-major over `axes`. */
export interface Write {
  readonly op: "write";
  readonly row: number;
  readonly axes: readonly Axis[];
  readonly args: readonly [Node];
}

export type Step = Node | Write;

interface Domain {
  readonly axes: readonly Axis[];
  readonly perSample: boolean;
}

export interface Stage extends Domain {
  readonly steps: Step[];
  /** What the steps take from memory. */
  readonly reads: Set<Node>;
  cost: number;
}

/** Longer loop bodies run out of registers and take the engine much longer to compile. */
const LARGEST_STAGE_COST = 300;
const SLOW_STEP_COST = 25;

function domainOf(step: Step): Domain {
  if (step.op === "write") return { axes: unionOfAxes([], step.axes), perSample: true };
  return step.op === "sum" ? step.args[0] : step;
}

/** Such as x − b: one operation on smaller tensors, which is cheaper to repeat than to store. */
export function isRecomputed(node: Node): boolean {
  if (!node.perSample || (node.op !== "add" && node.op !== "sub" && node.op !== "mul")) return false;
  const isSmaller = (arg: Node): boolean =>
    !arg.perSample || (arg.axes.length < node.axes.length && !isRecomputed(arg));
  return node.axes.length > 0 && node.args.every(isSmaller);
}

function costOf(step: Step): number {
  if (step.op === "entry" || step.op === "locate") return LOOKUP_COST;
  const own = step.op === "write" || step.op === "sum" ? 3 : PRIMITIVES[step.op as UnaryOp | BinaryOp].cost;
  return own + step.args.filter(isRecomputed).length;
}

/** Sums and writes run as early as they can, and the rest as late as it can, which leaves little to store. */
function assignPasses(steps: readonly Step[]): Map<Step, number> {
  const inSamePhase = (step: Step): Node[] => step.args.filter((arg) => arg.perSample === domainOf(step).perSample);
  const earliest = new Map<Step, number>();
  const readyIn = (node: Node): number => (earliest.get(node) as number) + (node.op === "sum" ? 1 : 0);
  for (const step of steps) earliest.set(step, Math.max(0, ...inSamePhase(step).map(readyIn)));

  const passes = new Map<Step, number>();
  for (const step of steps.toReversed()) {
    const pass = (step.op === "sum" ? undefined : passes.get(step)) ?? (earliest.get(step) as number);
    passes.set(step, pass);
    for (const arg of inSamePhase(step)) passes.set(arg, Math.min(pass, passes.get(arg) ?? pass));
  }
  return passes;
}

/** Each write follows its value at once, to free the register. */
function orderSteps(writes: readonly Write[], uniforms: readonly Node[]): Step[] {
  const writesOf = new Map<Node, Write[]>();
  for (const write of writes) writesOf.set(write.args[0], [...(writesOf.get(write.args[0]) ?? []), write]);
  return topologicalOrder([...writesOf.keys(), ...uniforms]).flatMap((node) => [node, ...(writesOf.get(node) ?? [])]);
}

/** The processor overlaps the long chain of an elementary function across samples only if the loop is short. */
function isFull({ steps, cost, axes, perSample }: Stage, next: Step): boolean {
  if (cost >= LARGEST_STAGE_COST) return true;
  if (!perSample || axes.length === 0) return false;
  return (
    costOf(steps[steps.length - 1]) >= SLOW_STEP_COST || (costOf(next) >= SLOW_STEP_COST && cost >= SLOW_STEP_COST / 2)
  );
}

function splitIntoStages(steps: readonly Step[]): Stage[] {
  const { axes, perSample } = domainOf(steps[0]);
  const stages: Stage[] = [];
  const held = new Set<Step>();
  for (const step of steps) {
    if (stages.length === 0 || isFull(stages[stages.length - 1], step)) {
      stages.push({ axes, perSample, steps: [], reads: new Set(), cost: 0 });
      held.clear();
    }
    const stage = stages[stages.length - 1];
    for (const arg of step.args.flatMap((arg) => (isRecomputed(arg) ? arg.args : [arg]))) {
      if (!held.has(arg)) stage.reads.add(arg);
    }
    stage.steps.push(step);
    stage.cost += costOf(step);
    held.add(step);
  }
  return stages;
}

/** The stages in running order, those that do not vary by sample first. `uniforms` are wanted besides the writes. */
export function schedule(writes: readonly Write[], uniforms: readonly Node[]): Stage[] {
  const steps = orderSteps(writes, uniforms);
  const passes = assignPasses(steps);
  const groups = new Map<string, { rank: number[]; steps: Step[] }>();
  for (const step of steps) {
    if (step.op === "field") throw new Error(`the field ${step.name} has no values`);
    if (step.op !== "write" && (step.args.length === 0 || isRecomputed(step))) continue;
    const { axes, perSample } = domainOf(step);
    const rank = [Number(perSample), passes.get(step) as number, axes.length];
    const key = `${rank} ${axes.map(({ name, size }) => `${name}:${size}`)}`;
    if (!groups.has(key)) groups.set(key, { rank, steps: [] });
    groups.get(key)?.steps.push(step);
  }
  return [...groups.values()]
    .sort(({ rank: a }, { rank: b }) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2])
    .flatMap((group) => splitIntoStages(group.steps));
}
