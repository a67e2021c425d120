/** What the parts of a log-ridge run share: the process, the settings and the compiled graphs. */
import { coordinateName, coordinates, sub, ZERO } from "../../../graph/build.ts";
import { coordinateColumns, type Inputs, type Points } from "../../../graph/interpret.ts";
import { substitute } from "../../../graph/walk.ts";
import { Kernels } from "../../context.ts";
import { THETA } from "../../network/network.ts";
import { pack, unitCount, unpack } from "../../network/ridge-density.ts";
import { fenced } from "../../network/ridge-fence.ts";
import type { Task } from "../../strategy.ts";
import type { Process } from "../process.ts";
import { affineMap } from "./affine.ts";
import { compileEquation, type LogEquation } from "./equation.ts";
import { compilePaths, type Paths } from "./paths.ts";

export interface LogSettings {
  readonly tolerance: number;
  readonly maxUnits: number;
  readonly paths: number;
}

/** The graphs of sizes that the network has long outgrown would only slow down every collection of garbage. */
const KEPT_SIZES = 10;

export class LogModel {
  readonly task: Task;
  readonly process: Process;
  readonly settings: LogSettings;
  readonly d: number;
  /** Over all sizes. */
  readonly tally = { assemblies: 0 };
  /** For users' formulas and for points outside the frame, to which float32 would not do justice. */
  readonly host: Kernels;
  readonly paths: Paths;
  /** At `place`·z, moving at `velocity`·z: the point and the relative drift under `whitening`, and ∇·b. */
  readonly coefficients: (inputs: Inputs) => Promise<Float64Array[]>;
  /** By the number of units, the latest last. */
  private readonly equations = new Map<number, { equation: LogEquation; compiled: Kernels }>();

  constructor(task: Task, process: Process, settings: LogSettings) {
    this.task = task;
    this.process = process;
    this.settings = settings;
    this.d = process.drift.length;
    this.host = new Kernels({ ...task, backend: task.backend.host ?? task.backend });
    this.paths = compilePaths(this.host, process);
    this.coefficients = this.host.evaluator(() => {
      const z = coordinates(this.d);
      const [x, velocity] = [affineMap("place", z), affineMap("velocity", z)];
      const placed = new Map(z.map((leaf, i) => [leaf, x[i]]));
      const [divergence, ...drift] = substitute([process.divergence, ...process.drift], (leaf) => placed.get(leaf));
      const relative = drift.map((entry, i) => sub(entry, velocity[i]));
      return [...affineMap("whitening", x), ...affineMap("whitening", relative, ZERO), divergence];
    });
  }

  /** For the network of which θ is. */
  equation(theta: Float64Array): LogEquation {
    const count = unitCount(this.d, theta);
    const known = this.equations.get(count) ?? this.compile(count);
    this.equations.delete(count);
    this.equations.set(count, known);
    return known.equation;
  }

  private compile(count: number): { equation: LogEquation; compiled: Kernels } {
    for (const [size, { compiled }] of [...this.equations].slice(0, 1 - KEPT_SIZES)) {
      compiled.dispose();
      this.equations.delete(size);
    }
    const compiled = new Kernels(this.task);
    return { compiled, equation: compileEquation(compiled, this.tally, this.d, count) };
  }

  /** φ at points of the frame. */
  async logValues(theta: Float64Array, z: Points): Promise<Float64Array> {
    return (await this.equation(theta).value(withTheta(samplesAt(z), theta)))[0];
  }

  /** θ with its fence round these points. */
  async fence(theta: Float64Array, z: Points): Promise<Float64Array> {
    return pack(fenced(unpack(this.d, theta), z, await this.logValues(theta, z)));
  }

  dispose(): void {
    for (const { compiled } of this.equations.values()) compiled.dispose();
    this.host.dispose();
  }
}

export const samplesAt = (z: Points, columns: Inputs["columns"] = {}): Inputs => ({
  count: z[0].length,
  columns: { ...coordinateColumns(z), ...columns },
});

export const withTheta = (inputs: Inputs, theta: Float64Array): Inputs => ({
  ...inputs,
  vectors: { ...inputs.vectors, [THETA]: theta },
});

export const pointsOf = ({ columns = {}, count }: Inputs, d: number): Points =>
  Array.from({ length: d }, (_, i) => columns[coordinateName(i)].subarray(0, count));

export const part = (points: Points, from: number, to?: number): Points => points.map((x) => x.subarray(from, to));
