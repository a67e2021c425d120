/** A process that times one velocity θ' = M⁻¹F of the built solver. It takes a `Trial` and prints a `Timing`, as JSON. */
import { createCpuBackend } from "../dist/backend/cpu/backend.js";
import { loadConfig } from "../dist/config/load.js";
import { randomStream } from "../dist/maths/random.js";
import { resolveMethod } from "../dist/solver/defaults/resolve.js";
import { createMeasure, type Samples } from "../dist/solver/galerkin/measure.js";
import { createGalerkin } from "../dist/solver/galerkin/system.js";
import { createModel, type Model } from "../dist/solver/model.js";
import { createMonitor } from "../dist/support/monitor.js";
import { median } from "./report.ts";
import { type Size, WORKLOADS } from "./workloads.ts";

export interface Trial {
  readonly size: Size;
  readonly samples: number;
  readonly assembly: "sampled" | "exact";
}

const PHASES = ["samples", "assembly", "solve", "total"] as const;
type Milliseconds = Record<(typeof PHASES)[number], number>;

export interface Timing {
  readonly parameters: number;
  /** Medians. */
  readonly milliseconds: Milliseconds;
}

/** These two are the baseline's. */
const DAMPING = 1e-6;
const TIMED_MILLISECONDS = 2000;
const WARM_UP_MILLISECONDS = 700;
const FEWEST_REPEATS = 5;

function modelOf({ size, samples, assembly }: Trial): Model {
  const { units, settings } = WORKLOADS[size];
  const set = [
    ...settings,
    `network.units=${units}`,
    `sampler.samples=${samples}`,
    `galerkin.assembly=${assembly}`,
    `galerkin.metric=${assembly === "exact" ? "l2" : "sampled"}`,
  ];
  const { problem, config } = loadConfig(`configs/${size}.yaml`, { set });
  // The integrator is left out: none runs here, and not every one goes with every assembly.
  const method = resolveMethod(problem, { ...config, integrator: {} });
  return createModel(problem, method, { backend: createCpuBackend(), seed: 0, monitor: createMonitor() });
}

function thetaOf({ network }: Model, size: Size): Float64Array {
  const random = randomStream(0, "parameters");
  const units = Array.from({ length: WORKLOADS[size].units }, (_, index) => WORKLOADS[size].unit(index, random));
  // Gaussian networks are placed by their units alone.
  return network.guess({ units, region: { lower: [], upper: [] } }, random);
}

function velocityOf(model: Model, theta: Float64Array): () => Promise<Milliseconds> {
  const measure = createMeasure(model, model.method.sampler, model.method.galerkin.metric);
  const { assemble, solve } = createGalerkin(model);
  const instant = { t: 0.5, theta };
  let step = 0;
  return async () => {
    const began = performance.now();
    let drawn = began;
    // Fresh samples, drawn when the assembly asks: the closed form does not.
    const at = async (): Promise<Samples> => {
      const samples = await (await measure(instant, randomStream(0, "samples", step++))).at(instant);
      drawn = performance.now();
      return samples;
    };
    const system = await assemble(instant, { at });
    const assembled = performance.now();
    if (!(await solve(system, { damping: DAMPING }))) throw new Error("the system is not finite");
    const solved = performance.now();
    return { samples: drawn - began, assembly: assembled - drawn, solve: solved - assembled, total: solved - began };
  };
}

async function repeat(velocity: () => Promise<Milliseconds>, duration: number): Promise<Milliseconds[]> {
  const repeats: Milliseconds[] = [];
  const end = performance.now() + duration;
  while (repeats.length < FEWEST_REPEATS || performance.now() < end) repeats.push(await velocity());
  return repeats;
}

async function time(trial: Trial): Promise<Timing> {
  const model = modelOf(trial);
  const theta = thetaOf(model, trial.size);
  const velocity = velocityOf(model, theta);
  await repeat(velocity, WARM_UP_MILLISECONDS);
  const repeats = await repeat(velocity, TIMED_MILLISECONDS);
  await model.backend.dispose();
  const medians = PHASES.map((phase) => [phase, median(repeats.map((one) => one[phase]))]);
  return { parameters: theta.length, milliseconds: Object.fromEntries(medians) };
}

console.log(JSON.stringify(await time(JSON.parse(process.argv[2]))));
