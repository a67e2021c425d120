/** A process that times one velocity θ' = M⁻¹F of the built solver. It takes a `Trial` and prints a `Timing`, as JSON. */
import { openBackend } from "../dist/backend/select.js";
import { loadConfig } from "../dist/config/load.js";
import { randomStream } from "../dist/maths/random.js";
import { sumOfSquares } from "../dist/maths/vector.js";
import { resolveMethod } from "../dist/solver/defaults/resolve.js";
import { createMeasure, type Samples } from "../dist/solver/galerkin/measure.js";
import { createGalerkin } from "../dist/solver/galerkin/system.js";
import { assemblyOptions } from "../dist/solver/linear/options.js";
import { createModel, type Model } from "../dist/solver/model.js";
import { createMonitor } from "../dist/support/monitor.js";
import { median } from "./report.ts";
import { WORKLOADS, type WorkloadName } from "./workloads.ts";

export interface Trial {
  readonly workload: WorkloadName;
  /** Settings over the workload's own. */
  readonly set?: readonly string[];
  readonly threads?: number;
  /** λ. The default is the baseline's. */
  readonly damping?: number;
  /** For an evaluation of many seconds: no warm-up and no repeats. */
  readonly once?: boolean;
}

const PHASES = ["samples", "assembly", "solve", "total", "processor"] as const;
type Milliseconds = Record<(typeof PHASES)[number], number>;

export interface Timing {
  readonly parameters: number;
  /** Medians, on the clock but for `processor`. */
  readonly milliseconds: Milliseconds;
  /** ‖J θ' − f‖ / ‖f‖ on fresh samples. */
  readonly residual: number;
}

/** The first is the baseline's. A slow evaluation is repeated less often. */
const TIMED = { milliseconds: 2000, repeats: 5 };
const WARM_UP = { milliseconds: 700, repeats: 3 };

async function modelOf({ workload, set = [], threads }: Trial): Promise<Model> {
  const { file, settings } = WORKLOADS[workload];
  const { problem, config } = loadConfig(file, { set: [...settings, ...set] });
  // None runs here. This one goes with every assembly.
  const method = resolveMethod(problem, { ...config, integrator: { type: "euler" } });
  const name = config.backend === "auto" ? "cpu" : config.backend;
  const { backend } = await openBackend({ name, threads, workload: { parameters: 0, samples: 0, tolerance: 1 } });
  return createModel(problem, method, { backend, seed: 0, monitor: createMonitor() });
}

function thetaOf({ network, method, problem }: Model, { workload }: Trial): Float64Array {
  const random = randomStream(0, "parameters");
  return WORKLOADS[workload].theta(network, method.network.units, problem.domain.bounds, random);
}

function processorMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function repeat<Result>(action: () => Promise<Result>, least: typeof TIMED): Promise<Result[]> {
  const results: Result[] = [];
  const end = performance.now() + least.milliseconds;
  while (results.length < least.repeats || performance.now() < end) results.push(await action());
  return results;
}

async function time(trial: Trial): Promise<Timing> {
  const { damping = 1e-6 } = trial;
  const model = await modelOf(trial);
  const instant = { t: 0.5, theta: thetaOf(model, trial) };
  const measure = createMeasure(model, model.method.sampler, model.method.galerkin.metric);
  const galerkin = createGalerkin(model);
  let [step, rate]: [number, Float64Array] = [0, instant.theta];
  const draw = async (): Promise<Samples> => ({
    ...(await (await measure(instant, randomStream(0, "samples", ++step))).at(instant)),
    options: assemblyOptions(model, step, damping),
  });

  async function velocity(): Promise<Milliseconds> {
    const [used, began] = [processorMilliseconds(), performance.now()];
    let drawn = began;
    // Fresh samples, drawn when the assembly asks: the closed form does not.
    const at = (): Promise<Samples> =>
      draw().finally(() => {
        drawn = performance.now();
      });
    const system = await galerkin.assemble(instant, { at });
    const assembled = performance.now();
    const solution = await galerkin.solve(system, { damping });
    if (!solution) throw new Error("the system is not finite");
    const [solved, processor] = [performance.now(), processorMilliseconds() - used];
    rate = solution.delta;
    return {
      samples: drawn - began,
      assembly: assembled - drawn,
      solve: solved - assembled,
      total: solved - began,
      processor,
    };
  }

  if (!trial.once) await repeat(velocity, WARM_UP);
  const repeats = trial.once ? [await velocity()] : await repeat(velocity, TIMED);
  const fresh = await draw();
  const [left, whole] = [await galerkin.residualAt(instant, rate)(fresh), await galerkin.rightSides(instant, fresh)];
  await model.backend.dispose();
  return {
    parameters: instant.theta.length,
    milliseconds: Object.fromEntries(
      PHASES.map((phase) => [phase, median(repeats.map((one) => one[phase]))]),
    ) as Milliseconds,
    residual: Math.sqrt(sumOfSquares(left) / sumOfSquares(whole)),
  };
}

console.log(JSON.stringify(await time(JSON.parse(process.argv[2]))));
