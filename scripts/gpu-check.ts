/**
 * Checks this machine's GPU: the conformance suite, two short runs against the CPU, and a benchmark.
 *
 *     npm run test:gpu -- [--backend NAME] [--device N] [--only suite|runs|benchmark]
 */
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";
import type { Backend } from "../src/backend/backend.ts";
import { createCpuBackend } from "../src/backend/cpu/backend.ts";
import { createTfjsBackend } from "../src/backend/tfjs/backend.ts";
import type { Device } from "../src/backend/tfjs/device.ts";
import { DEVICES } from "../src/backend/tfjs/devices/machine.ts";
import { GPU_BACKENDS, UnavailableError } from "../src/backend/tfjs/devices/packages.ts";
import { type LoadedConfig, loadConfig } from "../src/config/load.ts";
import { coordinateColumns, interpret } from "../src/graph/interpret.ts";
import { createNetwork } from "../src/solver/network/create.ts";
import { THETA } from "../src/solver/network/network.ts";
import { evolveOn, fitOn, recordSolve } from "../test/tfjs/solve.ts";

const BRIEF_FIT = ["fit.replicates=1", "fit.samples=1000"];

/** Four steps at most, which a software device can afford. Each is compared along a diagonal of its domain. */
const RUNS = [
  { name: "kdv", set: ["sampler.samples=400"], diagonal: [-20, 40] },
  { name: "advection-time", set: ["sampler.samples=300", "network.units=6"], diagonal: [0, 3] },
];
/** Of the change during the run, in the L2 norm. */
const AGREEMENT = 1e-2;

const SIZES = [
  { name: "kdv", samples: 1000 },
  { name: "advection-time", samples: 1000 },
  { name: "particles-aharmonic", samples: 5000 },
  { name: "advection-time", samples: 100_000 },
  { name: "advection-time", samples: 1_000_000 },
];
/** Sizes that would take longer than this, going by the last one, are left out. */
const PATIENCE_MILLISECONDS = 20_000;

const configOf = (name: string, set: string[]): LoadedConfig => loadConfig(`configs/${name}.yaml`, { set });

async function openAll(names: readonly Device["name"][], index: number | undefined): Promise<Device[]> {
  const devices: Device[] = [];
  for (const name of names) {
    try {
      devices.push(await DEVICES.open(name, index));
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
      console.error(`${error.message}\n  ${error.details.hint}`);
    }
  }
  return devices;
}

function suitePasses(devices: readonly Device[], index: string | undefined): boolean {
  const env = { ...process.env, NGAL_TEST_REQUIRE: devices.map(({ name }) => name).join(), NGAL_TEST_DEVICE: index };
  const command = ["node_modules/vitest/vitest.mjs", "run", "test/tfjs", "--no-file-parallelism"];
  return spawnSync(process.execPath, command, { env, stdio: "inherit" }).status === 0;
}

/** Both backends start from one fit. */
async function runsAgree(backend: Backend, cpu: Backend): Promise<boolean> {
  let agree = true;
  for (const { name, set, diagonal } of RUNS) {
    const loaded = configOf(name, [...BRIEF_FIT, "time.end=0.02", "integrator.minStep=0.005", ...set]);
    const prepared = await fitOn(cpu, loaded);
    const { outputs } = createNetwork(loaded.problem, prepared.method.network);
    const line = Float64Array.from({ length: 1000 }, (_, k) => diagonal[0] + ((diagonal[1] - diagonal[0]) * k) / 1000);
    const columns = coordinateColumns(Array(loaded.problem.dimension).fill(line));
    const along = (theta: Float64Array): Float64Array =>
      interpret(outputs, { count: line.length, columns, vectors: { [THETA]: theta } })[0];
    const expected = along(await evolveOn(cpu, loaded, prepared));
    const distance = (other: Float64Array): number => Math.hypot(...expected.map((value, k) => value - other[k]));
    const gap = distance(along(await evolveOn(backend, loaded, prepared)));
    const change = distance(along(Float64Array.from(prepared.state.theta)));
    const [relative, share] = [gap / Math.hypot(...expected), gap / change].map((ratio) => ratio.toExponential(1));
    const close = gap < AGREEMENT * change;
    console.log(`  ${close ? "ok" : "FAILED"}  ${name}: differs from cpu by ${relative}, ${share} of its change`);
    agree &&= close;
  }
  return agree;
}

/** The fastest of a few runs, after one that compiles. */
async function milliseconds(run: () => Promise<unknown>): Promise<number> {
  await run();
  const times: number[] = [];
  const start = performance.now();
  while (times.length < 10 && performance.now() - start < 2000) {
    const before = performance.now();
    await run();
    times.push(performance.now() - before);
  }
  return Math.min(...times);
}

/** Times M and F of one step, from the samples on the host to the system on the host. */
async function benchmark(backend: Backend, cpu: Backend): Promise<void> {
  let [lastTime, lastSamples] = [0, 1];
  for (const { name, samples } of SIZES) {
    if ((lastTime * samples) / lastSamples > PATIENCE_MILLISECONDS) return;
    const oneStep = ["time.end=1e-3", "integrator.type=euler", "integrator.step=1e-3", "fit.iterations=1"];
    const { assemblies } = await recordSolve(
      cpu,
      configOf(name, [...BRIEF_FIT, ...oneStep, `sampler.samples=${samples}`]),
    );
    const [system, inputs] = assemblies[assemblies.length - 1];
    const times: number[] = [];
    for (const kernel of [cpu.assembler(system), backend.assembler(system)]) {
      times.push(await milliseconds(() => kernel.run(inputs)));
      kernel.dispose();
    }
    const [onCpu, onDevice] = times.map((time) => `${time.toFixed(1)} ms`);
    console.log(`  ${name}, ${system.size} parameters, ${inputs.count} samples: ${onDevice}, cpu ${onCpu}`);
    [lastTime, lastSamples] = [times[1], samples];
  }
}

async function main(): Promise<boolean> {
  const text = { type: "string" } as const;
  const { values } = parseArgs({ options: { backend: text, device: text, only: text } });
  const known = [...GPU_BACKENDS, "tfjs-wasm"] as const;
  const parts = ["suite", "runs", "benchmark"].filter((part) => part === (values.only ?? part));
  const names = values.backend ? known.filter((name) => name === values.backend) : GPU_BACKENDS;
  if (names.length === 0 || parts.length === 0 || !/^\d+$/.test(values.device ?? "0")) {
    console.error(
      `usage: npm run test:gpu -- [--backend ${known.join("|")}] [--device N] [--only suite|runs|benchmark]`,
    );
    return false;
  }
  const devices = await openAll(names, values.device === undefined ? undefined : Number(values.device));
  if (devices.length === 0) return false;

  let passed = !parts.includes("suite") || suitePasses(devices, values.device);
  for (const device of devices) {
    const cpu = createCpuBackend();
    const backend = createTfjsBackend(device, cpu);
    console.log(`${backend.name} (${backend.device}) against cpu (${cpu.device})`);
    if (parts.includes("runs")) passed = (await runsAgree(backend, cpu)) && passed;
    if (parts.includes("benchmark")) await benchmark(backend, cpu);
    await backend.dispose();
  }
  return passed;
}

process.exitCode = (await main()) ? 0 : 1;
