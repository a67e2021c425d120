/**
 * A density in six dimensions, by ngal and by plain Monte Carlo in the same processor time, on one thread.
 *
 *     npm run build && npx tsx scripts/against-monte-carlo.ts [SEED]
 */
import { createCpuBackend } from "../dist/backend/cpu/backend.js";
import { configFromObject } from "../dist/config/load.js";
import { coordinateColumns, interpret, type Points } from "../dist/graph/interpret.js";
import { curveValues, evenlySpaced } from "../dist/maths/curve.js";
import { gaussianWith, logVolumeOf, whiten } from "../dist/maths/gaussian-density.js";
import type { Gaussian } from "../dist/maths/mixture.js";
import { randomStream } from "../dist/maths/random.js";
import { concatenate, sampleMoments } from "../dist/maths/sample-statistics.js";
import { average, combine, dot } from "../dist/maths/vector.js";
import { createNetwork } from "../dist/solver/network/create.js";
import { evolve, prepare } from "../dist/solver/solve.js";
import type { Snapshot } from "../dist/solver/state.js";
import { createMonitor } from "../dist/support/monitor.js";

const [d, D, END, VARIANCE] = [6, 0.2, 1, 0.1];
const seed = Number(process.argv[2] ?? 0);
const random = randomStream(seed, "comparison");
const backend = createCpuBackend({ threads: 1 });
const seconds = (): number => process.cpuUsage().user / 1e6;

// Double wells along two oblique directions, and a spring along all others.
const { problem, config } = configFromObject({
  pde: {
    dimension: d,
    domain: { type: "unbounded" },
    define: { p: "sum(j, x[j])/sqrt(d)", q: "sum(j, cos(pi*j)*x[j])/sqrt(d)" },
    drift: "-x[i] + (2.5*p - p^3 + cos(pi*i)*(2.5*q - q^3))/sqrt(d)",
    diffusion: D,
    initial: { gaussians: [{ mean: 0, variance: VARIANCE }] },
  },
  time: { end: END },
  tolerance: 1e-2,
  sampler: { type: "paths", samples: 20_000 },
});
const wells = [1, -1].map((sign) => Float64Array.from({ length: d }, (_, i) => sign ** (i + 1) / Math.sqrt(d)));
const spring = D + (VARIANCE - D) * Math.exp(-2 * END);
const bell = (square: number, variance: number, dimension = 1): number =>
  Math.exp(-square / (2 * variance)) / (2 * Math.PI * variance) ** (dimension / 2);

// The truth is a product, of which each well's factor comes from central differences.
const grid = evenlySpaced(-3, 3, 601);
const [dy, dt] = [grid[1] - grid[0], 1e-4];
let profile = grid.map((y) => bell(y * y, VARIANCE));
for (let k = 0; k < Math.round(END / dt); k++) {
  const [u, flux] = [profile, profile.map((value, s) => grid[s] * (1.5 - grid[s] ** 2) * value)];
  const rate = (s: number): number => (D * (u[s + 1] - 2 * u[s] + u[s - 1])) / dy - (flux[s + 1] - flux[s - 1]) / 2;
  profile = u.map((value, s) => value + (dt / dy) * rate(s) || 0);
}
const extra =
  dy *
    dot(
      profile,
      grid.map((y) => y * y),
    ) -
  spring;
const covariance = Float64Array.from({ length: d * d }, (_, k) =>
  wells.reduce((sum, w) => sum + extra * w[Math.floor(k / d)] * w[k % d], k % (d + 1) === 0 ? spring : 0),
);

function truthAt(x: Points): Float64Array {
  const [p, q] = wells.map((w) => combine(new Float64Array(x[0].length), [...w], x));
  const [first, second] = [p, q].map((y) => curveValues({ x: grid, y: profile }, y));
  const across = (s: number): number => x.reduce((sum, values) => sum + values[s] ** 2, -(p[s] ** 2 + q[s] ** 2));
  return first.map((value, s) => value * second[s] * bell(across(s), spring, d - 2));
}

const drift = backend.evaluator(problem.form.type === "fokker-planck" ? problem.form.drift : []);

/** Heun's scheme, with steps whose bias is about 1e-3. */
async function simulate(count: number, steps = 25): Promise<Points> {
  const h = END / steps;
  let x = Array.from({ length: d }, () => random.normals(count).map((z) => z * Math.sqrt(VARIANCE)));
  for (let k = 0; k < steps; k++) {
    const b = await drift.run({ count, columns: coordinateColumns(x) });
    const euler = x.map((values, i) => combine(values, [h, Math.sqrt(2 * D * h)], [b[i], random.normals(count)]));
    const ahead = await drift.run({ count, columns: coordinateColumns(euler) });
    x = euler.map((values, i) => combine(values, [h / 2, -h / 2], [ahead[i], b[i]]));
  }
  return x;
}

/** Normal kernels of the samples' own shape, for each bandwidth. */
function kernelEstimates(samples: Points, x: Points, bandwidths: readonly number[]): Float64Array[] {
  const moments = sampleMoments(samples);
  const shape = gaussianWith(1, moments.mean, moments.covariance) as Gaussian;
  const [centres, z] = [whiten(shape, samples), whiten(shape, x)];
  const lengths = combine(
    new Float64Array(centres[0].length),
    Array(d).fill(1),
    centres.map((c) => c.map((v) => v * v)),
  );
  const estimates = bandwidths.map(() => new Float64Array(z[0].length));
  for (let s = 0; s < z[0].length; s++) {
    const own = z.reduce((sum, values) => sum + values[s] ** 2, 0);
    const near = combine(
      lengths,
      z.map((values) => -2 * values[s]),
      centres,
    ).filter((square) => square + own < 4);
    for (const [k, width] of bandwidths.entries()) {
      const total = near.reduce((sum, square) => sum + bell(square + own, width ** 2, d), 0);
      estimates[k][s] = total / lengths.length / Math.exp(logVolumeOf(shape));
    }
  }
  return estimates;
}

const context = { backend, seed, monitor: createMonitor() };
const began = seconds();
const { method, state } = await prepare(problem, config, [0, END], context);
let last!: Snapshot;
for await (const { snapshot } of evolve(problem, method, state, [0, END], context)) last = snapshot ?? last;
const budget = seconds() - began;
const network = createNetwork(problem, method.network, last.labels);

const batches: Points[] = [];
while (seconds() < began + 2 * budget) batches.push(await simulate(4096));
const samples = Array.from({ length: d }, (_, i) => concatenate(batches.map((batch) => batch[i])));

// Under samples of u, the weight u gives the Lebesgue norm.
const x = await simulate(300);
const truth = truthAt(x);
const densityError = (values: Float64Array): number =>
  Math.sqrt(average(values.map((value, s) => (value - truth[s]) ** 2 / truth[s])) / average(truth));
const covarianceError = (found: Float64Array): number =>
  Math.hypot(...combine(found, [-1], [covariance])) / Math.hypot(...covariance);
const row = (name: string, found: Float64Array, error: number): void =>
  console.log(`| ${name} | ${covarianceError(found).toExponential(1)} | ${error.toExponential(1)} |`);

console.log(`| in ${budget.toFixed(0)} s | covariance | density |\n| --- | --- | --- |`);
const [values] = interpret(network.outputs, {
  count: 300,
  columns: coordinateColumns(x),
  vectors: { theta: last.theta },
});
const own = network.distribution?.(last.theta).moments().covariance as Float64Array;
row(`ngal, which estimates ${last.errorEstimate.toExponential(1)}`, own, densityError(values));
const best = Math.min(...kernelEstimates(samples, x, [0.2, 0.25, 0.3, 0.35]).map(densityError));
row(`Monte Carlo, ${samples[0].length} paths`, sampleMoments(samples).covariance, best);
await backend.dispose();
